/** A duration model's spec while it is being filled in. */

import type { Schemas } from "../../../api/client";

type Spec = Schemas["DurationSpec"];

/** The formulas lack their "~", and the breaks are as typed. */
export interface Draft extends Omit<Spec, "breaks" | "dates"> {
  layout: keyof typeof LAYOUTS;
  breaks?: string[];
  dates?: Partial<Schemas["DurationDates"]> | null;
}

export const LAYOUTS = {
  time: "A time, and whether it ended",
  bounds: "Bounds on the time",
  dates: "Dates",
};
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

export function firstDraft(numbers: string[], dates: string[]): Draft {
  const named = (name: string) => numbers.find((column) => column.toLowerCase() === name);
  const [lower, upper] = [named("lower"), named("upper")];
  const layout = lower && upper ? "bounds" : dates.length > 1 ? "dates" : "time";
  return { kind: "duration", formula: "", layout, lower, upper, time: named("time") };
}

export function hasCompetingExit({ layout, dates, competing }: Draft): boolean {
  return Boolean(layout === "dates" ? dates?.default && dates.end : competing);
}

/** Without the fields of the other layouts. */
export function assembled(draft: Draft): Spec {
  const { layout, lower, upper, time, event, event_value, dates, ...rest } = draft;
  const { competing, competing_value, breaks, ...shared } = rest;
  const own = {
    bounds: { lower, upper, competing, competing_value },
    time: { time, event, event_value, competing, competing_value },
    dates: { dates: (dates ?? {}) as Spec["dates"] },
  }[layout];
  const other = hasCompetingExit(draft) && draft.competing_formula?.trim();
  return {
    ...shared,
    ...own,
    formula: `~ ${draft.formula.trim() || "1"}`,
    competing_formula: other ? `~ ${other}` : undefined,
    breaks: breaks?.length ? [...new Set(breaks.map(Number))].sort((a, b) => a - b) : undefined,
  };
}

export function lackingOf({
  time,
  lower,
  upper,
  dates,
  exit,
  time_unit,
  breaks,
}: Spec): string | false {
  const ends = exit === "default" ? dates?.default : dates?.end;
  const dated = dates?.start && dates.observed_until && exit && time_unit && ends;
  if (!time && !(lower && upper) && !dated) return "Fill in the fields marked with a star.";
  return !!breaks?.some((each) => !(each > 0)) && "Write each break as a time, such as 13 or 0.5.";
}
