/** A credit-cycle model while it is being specified. */

import type { Schemas } from "../../../api/client";
import { type Library, unusedName } from "../SeriesFields";
import { transformed, type Variable } from "../variables";

export type Draft = Omit<Schemas["VecmSpec"], "kind">;

export const EMPTY: Draft = { variables: [], lags: [1, 2], rank: 1, deterministic: "constant" };

export function measureName({ measure, variables }: Draft): string | undefined {
  return measure?.variable ?? variables[0]?.name;
}

/** A default rate, which comes first, and an index both move in proportion to their level. */
export function added(draft: Draft, source: string, library: Library): Draft {
  const { variables } = draft;
  const unit = library.find(({ name }) => name === source)?.unit ?? "";
  const isLog = /^log/i.test(unit) || /(^|[^a-z])(ln|log|logit)([^a-z]|$)/i.test(source);
  const inLogs = !isLog && (!variables.length || /^index/i.test(unit));
  const variable = { name: unusedName(source, variables), source };
  return {
    ...draft,
    variables: [...variables, transformed(variable, inLogs ? "Logarithm" : "As it is")],
  };
}

/** For null, the variable is removed. What was said of the measure goes when it no longer holds. */
export function replaced(draft: Draft, old: Variable, next: Variable | null): Draft {
  const others = draft.variables.filter((each) => each !== old);
  const named = next && { ...next, name: unusedName(next.name, others) };
  const variables = draft.variables.flatMap((each) => (each === old ? (named ?? []) : each));
  if (measureName(draft) !== old.name) return { ...draft, variables };
  const transform = named?.steps === old.steps ? draft.measure?.transform : undefined;
  const measure = named ? { ...draft.measure, variable: named.name, transform } : undefined;
  return { ...draft, variables, measure };
}

/** The default measure stays the same variable, wherever it ends up. */
export function movedUp(draft: Draft, variable: Variable): Draft {
  const at = draft.variables.indexOf(variable);
  return {
    ...draft,
    variables: draft.variables.toSpliced(at, 1).toSpliced(at - 1, 0, variable),
    measure: { ...draft.measure, variable: measureName(draft) },
  };
}
