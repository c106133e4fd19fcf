/** An official forecast, as the options of a VECM's checks hold it. */

import type { Schemas } from "../../../api/client";

type Vecm = Schemas["VecmModel"];
type Stored = Schemas["VecmVintage"]["series"][number];
export type Official = Required<Schemas["VecmOfficial"]>;
export const NO_OFFICIAL: Official = { official: [], columns: {}, growth: {} };

export function macroVariables({ spec }: Vecm) {
  const measure = spec.measure?.variable ?? spec.variables[0]?.name;
  return spec.variables.filter(({ name }) => name !== measure);
}

/** The series that the macro variables are made from, some of which only a step names. */
export function macroSources(model: Vecm): string[] {
  const named = macroVariables(model).flatMap(({ name, source, steps = [] }) => [
    source ?? name,
    ...steps.flatMap((step) =>
      Object.entries(step).flatMap(([key, value]: [string, unknown]) =>
        key === "kind" ? [] : value,
      ),
    ),
  ]);
  return Object.keys(model.sources).filter((name) => named.includes(name));
}

export function seriesNames({ official }: Official): string[] {
  return [...new Set(official.flatMap(({ series }) => series.map(({ name }) => name)))];
}

/** An undated forecast, with a series of the library added. */
export function withSeries(given: Official, added: Stored): Official {
  const others = given.official[0]?.series.filter(({ name }) => name !== added.name) ?? [];
  return { ...given, official: [{ series: [...others, added] }] };
}

/** With no series chosen, the check runs as if there were no official forecast. */
export function optionsOf(given: Official, sources: string[]): Official {
  const columns = Object.fromEntries(sources.map((name) => [name, given.columns[name] ?? null]));
  return Object.values(columns).some(Boolean) ? { ...given, columns } : NO_OFFICIAL;
}
