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

const PER_CENT_SIGN = /\s*%(?=\)?$)/;

/** Whether the unit, with which a basis ends, is per cent or percentage points. */
function isInPerCent(basis: string | null | undefined): boolean {
  const unit = basis?.split("; ").at(-1) ?? "";
  return /%|\bper ?cent|\bpro[cz]ent\b/i.test(unit) && !/^log/i.test(unit);
}

/** As a spreadsheet may show it: (1.5) is negative, and 5% is 5 if the unit is per cent. */
export function shockValue(text: string, basis?: string | null): number {
  const number = isInPerCent(basis) ? text.trim().replace(PER_CENT_SIGN, "") : text.trim();
  return typedNumber(number.replace(/^\((.*)\)$/, "-$1"));
}

function requiredValue(text: string, { variable, basis }: Omit<TypedShock, "texts">): number {
  if (PER_CENT_SIGN.test(text.trim()) && !isInPerCent(basis))
    throw new Error(
      `${variable} is not known to be in per cent, so "${text.trim()}" could mean several things. ` +
        "Type it without the sign, on the scale of the grey figures.",
    );
  return required(text, `A value of ${variable}`, (typed) => shockValue(typed, basis));
}

/** Throws an error that names the variable if a text is not a number. */
export function shocksOf(typed: TypedShock[]): Schemas["Shock"][] {
  return typed.flatMap(({ texts, ...shock }) => {
    const values = texts.map((text) => (text.trim() ? requiredValue(text, shock) : null));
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
