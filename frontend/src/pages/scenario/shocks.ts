/** A scenario's shocks as the columns of a grid whose rows are periods. */

import type { Schemas } from "../../api/client";
import { required, typedNumber } from "../../lib/format";

/** Values stay text while they are typed. An empty one leaves its period to the model. */
export type TypedShock = Omit<Schemas["Shock"], "values"> & { texts: string[] };

export function typedShocks(shocks: Schemas["Shock"][] = []): TypedShock[] {
  return shocks.map(({ values, ...shock }) => ({
    ...shock,
    texts: values.map((value) => String(value ?? "")),
  }));
}

/** As a spreadsheet may show it: (1.5) is negative. A per cent sign is refused, since 5% may be 0.05. */
export function shockValue(text: string): number {
  return typedNumber(text.trim().replace(/^\((.*)\)$/, "-$1"));
}

/** Throws an error that names the variable if a text is not a number. */
export function shocksOf(typed: TypedShock[]): Schemas["Shock"][] {
  return typed.flatMap(({ texts, ...shock }) => {
    const values = texts.map((text) =>
      text.trim() ? required(text, `A value of ${shock.variable}`, shockValue) : null,
    );
    const length = values.findLastIndex((value) => value !== null) + 1;
    return length ? { ...shock, values: values.slice(0, length) } : [];
  });
}

/** The shock that a variable's column shows. Any others on it are listed beside the grid. */
export function shockIn(
  shocks: TypedShock[],
  variable: string,
  periods: string[],
): TypedShock | undefined {
  return shocks.find(
    (each) => each.variable === variable && (!each.first || periods.includes(each.first)),
  );
}

/** From the first period on, and as far past the last as the shock goes. */
export function columnOf(shock: TypedShock | undefined, periods: string[]): string[] {
  const texts = [
    ...Array<string>(shock?.first ? periods.indexOf(shock.first) : 0).fill(""),
    ...(shock?.texts ?? []),
  ];
  return [...texts, ...Array<string>(Math.max(periods.length - texts.length, 0)).fill("")];
}

export function withColumn(
  shocks: TypedShock[],
  variable: string,
  periods: string[],
  shown: string[],
  change: Partial<TypedShock> = {},
): TypedShock[] {
  const old = shockIn(shocks, variable, periods);
  const texts = [...shown, ...columnOf(old, periods).slice(shown.length)];
  const next = { ...old, variable, texts, first: old?.first ? periods[0] : null, ...change };
  return old ? shocks.map((each) => (each === old ? next : each)) : [...shocks, next];
}
