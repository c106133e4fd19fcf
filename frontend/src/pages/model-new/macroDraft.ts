/** A VAR or a sector-macro model while it is being specified. */

import type { Schemas } from "../../api/client";
import type { Variable } from "./variables";

type Regressor = Schemas["Regressor"];
export type Sign = NonNullable<Regressor["sign"]>;
export type Signs = Record<string, Sign | undefined>;
export type MacroDraft = Omit<Schemas["SectorMacroSpec"], "kind"> & { signs: Signs };

export const SIGNS: { value: Sign; label: string }[] = [
  { value: "positive", label: "Raises the rates" },
  { value: "negative", label: "Lowers the rates" },
];
export const EMPTY: MacroDraft = {
  rates: [],
  macro: [],
  exogenous: [],
  lags: 2,
  own_lags: 1,
  signs: {},
};

export function signsOf({ regressors, rates }: Omit<MacroDraft, "signs">): Signs {
  const all = [regressors, ...rates.map((sector) => sector.regressors)].flatMap(
    (each) => each ?? [],
  );
  return Object.fromEntries(all.flatMap(({ variable, sign }) => (sign ? [[variable, sign]] : [])));
}

export function draftOf(spec: Schemas["SectorMacroSpec"] | Schemas["VarSpec"]): MacroDraft {
  if ("variables" in spec) {
    const { variables, ...shared } = spec;
    return { ...EMPTY, ...shared, macro: variables };
  }
  // Left empty, the API takes every variable at every lag, which is not the form's own default.
  const lags = [...Array(spec.lags + 1).keys()];
  return {
    ...spec,
    regressors: spec.regressors ?? spec.macro.map(({ name }) => ({ variable: name, lags })),
    signs: signsOf(spec),
  };
}

export function commonRegressors({ regressors, macro }: MacroDraft): Regressor[] {
  return regressors ?? macro.map(({ name }) => ({ variable: name, lags: [0] }));
}

export function specOf(kind: string, draft: MacroDraft): Schemas["ModelRequest"]["spec"] {
  const { signs, ...spec } = draft;
  const { macro, exogenous, lags, zero, first, last, leave_out } = spec;
  if (kind === "var")
    return { kind, variables: macro, exogenous, lags, zero, first, last, leave_out };
  const signed = (regressors: Regressor[]) =>
    regressors.map((each) => ({ ...each, sign: signs[each.variable] }));
  return {
    ...spec,
    kind: "sector-macro",
    regressors: signed(commonRegressors(draft)),
    rates: spec.rates.map((sector) => ({
      ...sector,
      regressors: sector.regressors && signed(sector.regressors),
    })),
  };
}

/** The draft with a variable replaced, or removed for null, wherever it is named. */
export function withVariable(draft: MacroDraft, old: Variable, next: Variable | null): MacroDraft {
  const swapped = (variables: Variable[] = []) =>
    variables.flatMap((each) =>
      each.source === old.source && each.name === old.name ? (next ?? []) : each,
    );
  const renamed = (regressors: Regressor[] | null | undefined) =>
    regressors?.flatMap((each) =>
      each.variable !== old.name ? each : next ? { ...each, variable: next.name } : [],
    );
  const { [old.name]: sign, ...signs } = draft.signs;
  return {
    ...draft,
    macro: swapped(draft.macro),
    exogenous: swapped(draft.exogenous),
    regressors: renamed(draft.regressors),
    rates: draft.rates.map((sector) => ({ ...sector, regressors: renamed(sector.regressors) })),
    signs: next ? { ...signs, [next.name]: sign } : signs,
    zero: Object.fromEntries(
      Object.entries(draft.zero ?? {})
        .filter(([equation]) => next || equation !== old.name)
        .map(([equation, terms]) => [
          equation === old.name && next ? next.name : equation,
          terms.flatMap((term) =>
            term.replace(/\.l\d+$/, "") !== old.name
              ? term
              : next
                ? next.name + term.slice(old.name.length)
                : [],
          ),
        ]),
    ),
  };
}

/** "2020Q1 to 2021Q4", or one period. A dash parts them too, unless it lies within a month. */
export function spanOf(text: string): Schemas["Span"] {
  const [first = "", last = first] = text.trim().split(/\s+to\s+|\s*(?:–|\.\.|-(?=\s*\d{4}))\s*/);
  return { first, last };
}

export function spanText({ first, last }: Schemas["Span"]): string {
  return first === last ? first : `${first} to ${last}`;
}
