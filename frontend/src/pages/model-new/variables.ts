/** A model's variable as a form shows it: a series, a change of frequency, and a transformation. */

import type { Schemas } from "../../api/client";

export type Variable = Schemas["Variable"];
export type Frequency = Schemas["Frequency"];
type Step = NonNullable<Variable["steps"]>[number];
type Down = Schemas["FrequencyDown"];

export const FREQUENCIES: Frequency[] = [
  "daily",
  "weekly",
  "monthly",
  "quarterly",
  "half-yearly",
  "annual",
];
export const TRANSFORMATIONS: Record<string, Step[]> = {
  "As it is": [],
  Change: [{ kind: "difference", periods: 1 }],
  "Growth, %": [{ kind: "growth", over: "period", method: "simple" }],
  "Annualised growth, %": [{ kind: "growth", over: "annualised", method: "simple" }],
  "Yearly growth, %": [{ kind: "growth", over: "yearly", method: "simple" }],
  "Log change, %": [{ kind: "growth", over: "period", method: "log" }],
  "Yearly log change, %": [{ kind: "growth", over: "yearly", method: "log" }],
  Logarithm: [{ kind: "log" }],
  "Log odds of a per cent": [{ kind: "logit", rate_in: "percent" }],
  "Log odds of a fraction": [{ kind: "logit", rate_in: "fraction" }],
};
export const OTHER_STEPS = "As in the original";

export function parts({ steps = [] }: Variable): { down?: Down; rest: Step[] } {
  const [first, ...others] = steps;
  return first?.kind === "frequency-down" ? { down: first, rest: others } : { rest: steps };
}

export function transformationOf(variable: Variable): string {
  const { rest } = parts(variable);
  const agrees = (step: object, usual: object) =>
    Object.entries(step).every(
      ([key, value]) => value === { result_in: "percent", outside: "refuse", ...usual }[key],
    );
  const found = Object.entries(TRANSFORMATIONS).find(
    ([, steps]) =>
      steps.length === rest.length && steps.every((usual, at) => agrees(rest[at] ?? {}, usual)),
  );
  return found?.[0] ?? OTHER_STEPS;
}

export function transformed<Each extends Variable>(variable: Each, transformation: string): Each {
  const { down, rest } = parts(variable);
  return {
    ...variable,
    steps: [...(down ? [down] : []), ...(TRANSFORMATIONS[transformation] ?? rest)],
  };
}

/** With a step down to the model's frequency if its series is finer, and otherwise without. */
export function atFrequency<Each extends Variable>(
  variable: Each,
  own: Frequency | undefined,
  to: Frequency,
  method: Down["method"] = "mean",
): Each {
  const { down, rest } = parts(variable);
  if (!own || rest.some(({ kind }) => kind === "frequency-down" || kind === "default-rate"))
    return variable;
  const finer = FREQUENCIES.indexOf(own) < FREQUENCIES.indexOf(to);
  const step = { method, ...down, kind: "frequency-down", to } as Down;
  return { ...variable, steps: finer ? [step, ...rest] : rest };
}

export function coarsest(frequencies: (Frequency | undefined)[]): Frequency {
  return (
    FREQUENCIES.findLast((each) => each === "monthly" || frequencies.includes(each)) ?? "monthly"
  );
}
