/** What the form holds, and the spec that it stands for. */

import type { Schemas } from "../../../api/client";
import { quoted, sides } from "../formula";
import type { FormProps } from "../formProps";
import { leftSide } from "./terms";

export type Columns = Schemas["HistorySummary"]["columns"];
type Spec = Schemas["SelectionProbitSpec"] | Schemas["SelectionSurvivalSpec"];

export const TIMES = { times: "A column of times", dates: "Dates" };

/** The decision, the default and the time are held as a formula has them, and the rest by name. */
export interface Draft {
  decision?: string;
  default?: string;
  time?: string;
  event?: string;
  layout: keyof typeof TIMES;
  dates?: Partial<Schemas["SelectionDates"]>;
  terms: { selection: string; outcome: string };
  horizon?: number;
  rho?: number;
  missing?: Spec["missing"];
}

export function draftOf(original: FormProps["original"]): Draft {
  if (original?.kind !== "selection-probit" && original?.kind !== "selection-survival")
    return { layout: "times", terms: { selection: "", outcome: "" } };
  const shared = {
    decision: leftSide(original.selection),
    terms: { selection: sides(original.selection).terms, outcome: sides(original.outcome).terms },
    rho: original.rho ?? undefined,
    missing: original.missing,
  };
  if (original.kind === "selection-probit")
    return { ...shared, layout: "times", default: leftSide(original.outcome) };
  return {
    ...shared,
    layout: original.dates ? "dates" : "times",
    time: leftSide(original.outcome),
    event: original.event ?? NO_EVENT,
    dates: original.dates ?? undefined,
    horizon: original.horizon ?? undefined,
  };
}

/** No column can have this name, since names are trimmed. */
export const NO_EVENT = " ";

/** A column of 0 and 1 is read as numbers. */
export function isYesOrNo(column: Columns[string] | undefined): boolean {
  if (column?.type !== "number") return column?.type === "flag";
  return column.distinct <= 2 && [column.lowest, column.highest].every((e) => e === 0 || e === 1);
}

/** Fills what has not been chosen with a yes-or-no column whose name says what it is. */
export function withGuesses(draft: Draft, columns: Columns): Draft {
  const named = (pattern: RegExp) =>
    Object.keys(columns).find((name) => isYesOrNo(columns[name]) && pattern.test(name));
  const [decision, failed] = [named(/^(granted|approved|accepted)$/i), named(/^default(ed)?$/i)];
  return {
    ...draft,
    decision: draft.decision ?? (decision && quoted(decision)),
    default: draft.default ?? (failed && quoted(failed)),
  };
}

export function specOf(draft: Draft, survival: boolean): { spec: Spec; isComplete: boolean } {
  const { decision, terms, rho, missing, horizon, dates } = draft;
  const formula = (left: string | undefined, right: string) =>
    `${left ?? ""} ~ ${right.trim() || "1"}`.trim();
  const shared = { selection: formula(decision, terms.selection), rho, missing };
  if (!survival)
    return {
      spec: { ...shared, kind: "selection-probit", outcome: formula(draft.default, terms.outcome) },
      isComplete: Boolean(decision && draft.default),
    };
  const byDates = draft.layout === "dates";
  return {
    spec: {
      ...shared,
      kind: "selection-survival",
      outcome: formula(byDates ? undefined : draft.time, terms.outcome),
      event: byDates || draft.event === NO_EVENT ? undefined : draft.event,
      dates: byDates ? (dates as Schemas["SelectionDates"]) : undefined,
      horizon,
    },
    isComplete: Boolean(
      decision &&
      (byDates ? dates?.start && dates.default && dates.observed_until : draft.time && draft.event),
    ),
  };
}
