/** A policy rule as its form holds it. */

import type { Schemas } from "../../../api/client";
import { quoted } from "../formula";
import type { Frequency } from "../variables";

export type Regressor = Schemas["PolicyRateRegressor"];
export type RuleSpec = Schemas["PolicyRateSpec"];

export const OWN_PAST: Record<string, string> = {
  last_change: "The last period's change",
  last_rate: "The last rate",
  since_rise: "Periods since the last rise",
  since_cut: "Periods since the last cut",
  "I(since_rise * (since_rise < since_cut))": "Periods since a rise, if that was the last move",
  "I(since_cut * (since_cut < since_rise))": "Periods since a cut, if that was the last move",
};
export const USUAL_EDGES: Record<string, string> = {
  "-0.025; 0.025": "Cut, hold or rise",
  "-0.375; -0.125; 0.125; 0.375": "Five cells, around quarter points",
};
/** Long enough for most official statistics, so that a default does not leak the future. */
export const USUAL_DELAY: Record<Frequency, number> = {
  daily: 0,
  weekly: 7,
  monthly: 20,
  quarterly: 60,
  "half-yearly": 90,
  annual: 120,
};

export interface Terms {
  /** By regressor. */
  lags: Record<string, number[]>;
  own: string[];
}

function term(name: string, lag: number): string {
  return quoted(lag ? `${name}.l${lag}` : name);
}

export function formulaOf(regressors: Regressor[], { lags, own }: Terms): string {
  const terms = regressors.flatMap(({ name }) => (lags[name] ?? [0]).map((lag) => term(name, lag)));
  return [...terms, ...own].join(" + ") || "1";
}

/** Undefined for a formula that the form's fields cannot write. */
export function termsOf(formula: string, regressors: Regressor[]): Terms | undefined {
  const terms: Terms = { lags: {}, own: [] };
  for (const part of formula.split("+").map((each) => each.trim())) {
    const bare = part.replace(/^`([^`]*)`$/, "$1");
    const known = (name?: string) => regressors.some((each) => each.name === name);
    const [, name = bare, lag = 0] = (!known(bare) && /^(.+)\.l(\d+)$/.exec(bare)) || [];
    if (Object.hasOwn(OWN_PAST, part)) terms.own.push(part);
    else if (known(name)) terms.lags[name] = [...(terms.lags[name] ?? []), Number(lag)];
    else if (part !== "1") return undefined;
  }
  return terms;
}

/** Numbers between semicolons or spaces, with either decimal mark. Undefined if one is not. */
export function numbersIn(text: string): number[] | undefined {
  const words = text.replaceAll("−", "-").split(/,\s+|[;\s]+/);
  const numbers = words.filter(Boolean).map((word) => Number(word.replace(",", ".")));
  return numbers.every(Number.isFinite) ? numbers : undefined;
}
