/** Writes a formula's terms, so that nobody has to know its syntax. */

import type { Schemas } from "../../api/client";

type Treatments = Record<string, (column: string) => string>;

export const LOAN_AGE = "loan_age";
const NUMBERS: Treatments = {
  "As it is": (column) => column,
  "Its logarithm": (column) => `log(${column})`,
  "Clipped at 1% and 99%": (column) => `winsorize(${column}, 0.01)`,
  "With a flag where it is missing": (column) => `fill(${column}, 0) + missing(${column})`,
  "As categories": (column) => `C(${column})`,
};
const CATEGORIES: Treatments = {
  "As categories": (column) => column,
  "With a category for the missing": (column) => `fill(${column}, 'missing')`,
};
const AGES: Treatments = {
  "In bands of 2 years": () => `bands(${LOAN_AGE}, 2, 4, 6, 8, 10)`,
  "In bands of 1 year": () => `bands(${LOAN_AGE}, 1, 2, 3, 4, 5)`,
  "As a straight line": () => LOAN_AGE,
};

export function treatmentsOf(
  name: string,
  type: Schemas["HistoryColumn"]["type"] | undefined,
): Treatments {
  if (name === LOAN_AGE) return AGES;
  return type === "number"
    ? NUMBERS
    : type === "text"
      ? CATEGORIES
      : { "As it is": (column) => column };
}

export function quoted(column: string): string {
  return /^[A-Za-z_]\w*$/.test(column) ? column : `\`${column}\``;
}

export function sides(formula: string): { outcome: string; terms: string } {
  const [left = "", ...right] = formula.split("~");
  return { outcome: left.trim().replace(/^`|`$/g, ""), terms: right.join("~").trim() };
}

export function withTerm(terms: string, term: string): string {
  return terms.trim() && terms.trim() !== "1" ? `${terms.trim()} + ${term}` : term;
}
