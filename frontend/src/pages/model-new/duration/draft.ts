/** A duration model's spec while it is being filled in. */

import type { Schemas } from "../../../api/client";

type Spec = Schemas["DurationSpec"];

/** The formulas lack their "~", and the breaks are as typed. */
export interface Draft extends Omit<Spec, "breaks"> {
  layout: keyof typeof LAYOUTS;
  breaks?: string[];
}

export const LAYOUTS = { time: "A time, and whether it ended", bounds: "Bounds on the time" };
export const EXITS = { default: "Default", prepayment: "Prepayment or dormancy" };
export const TIME_UNITS = {
  days: "Days",
  weeks: "Weeks",
  months: "Months",
  quarters: "Quarters",
  years: "Years",
};
export const LAWS = {
  lognormal: "Lognormal",
  loglogistic: "Log-logistic",
  weibull: "Weibull",
  piecewise: "Piecewise constant",
};

export function firstDraft(numbers: string[]): Draft {
  const named = (name: string) => numbers.find((column) => column.toLowerCase() === name);
  const [lower, upper] = [named("lower"), named("upper")];
  const layout = lower && upper ? "bounds" : "time";
  return { kind: "duration", formula: "", layout, lower, upper, time: named("time") };
}

/** Without the fields of the other layout. */
export function assembled(draft: Draft): Spec {
  const { layout, lower, upper, time, event, event_value, breaks, ...shared } = draft;
  const other = draft.competing && draft.competing_formula?.trim();
  return {
    ...shared,
    ...(layout === "bounds" ? { lower, upper } : { time, event, event_value }),
    formula: `~ ${draft.formula.trim() || "1"}`,
    competing_formula: other ? `~ ${other}` : undefined,
    breaks: breaks?.length ? [...new Set(breaks.map(Number))].sort((a, b) => a - b) : undefined,
  };
}

export function lackingOf({ time, lower, upper, breaks }: Spec): string | false {
  if (!time && !(lower && upper)) return "Choose the columns marked with a star.";
  return !!breaks?.some((each) => !(each > 0)) && "Write each break as a time, such as 13 or 0.5.";
}
