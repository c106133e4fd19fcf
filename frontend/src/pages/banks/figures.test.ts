import { expect, test } from "vitest";

import { cellsOf, figuresOf } from "./figures";

const capital = (text: string) => figuresOf([["A", text]], {})[0]?.cet1;

test("grouped digits are read, and an amount with two readings is refused", () => {
  expect(["16,750.2", "16 750,2", "1,016,750", "0,125"].map(capital)).toEqual([
    16750.2, 16750.2, 1016750, 0.125,
  ]);
  expect(() => capital("16,750")).toThrow("two ways");
  expect(() => capital("")).toThrow("Row 1 (A): CET1 capital is empty");
});

test("a row's own date and unit win over the common ones, and empty rows are passed over", () => {
  const own = { bank: "A", cet1: 1, rwa: 9, as_of: "2025-06-30", unit: "billion" as const };
  const common = { as_of: "2025-12-31", unit: "million" as const };
  expect(figuresOf([cellsOf(own), ["", " "], ["B", "2"]], common)).toMatchObject([
    own,
    { bank: "B", cet1: 2, rwa: null, ...common },
  ]);
});
