import { expect, test } from "vitest";

import { columnOf, shocksOf, typedShocks, withColumn } from "./shocks";

const periods = ["2026Q1", "2026Q2", "2026Q3"];
const dated = typedShocks([
  { variable: "gdp", first: "2026Q2", values: [-1, null, -3], given_as: "deviation" },
]);

test("an edit keeps a dated shock in its periods, also those past the grid", () => {
  expect(columnOf(dated[0], periods)).toEqual(["", "-1", "", "-3"]);
  expect(shocksOf(withColumn(dated, "gdp", periods, ["0,5", "-1", ""]))).toEqual([
    { variable: "gdp", first: "2026Q1", values: [0.5, -1, null, -3], given_as: "deviation" },
  ]);
});

test("an empty column is no shock, and a word is refused by name", () => {
  expect(shocksOf(withColumn([], "rate", periods, ["", "", ""]))).toEqual([]);
  expect(() => shocksOf(withColumn([], "rate", periods, ["high"]))).toThrow(/rate.*"high"/);
});

test("a per cent sign is taken only where the variable is in per cent", () => {
  const typed = (basis: string) =>
    shocksOf(withColumn([], "rate", periods, ["5%", "(1,5 %)"], { basis }))[0]?.values;
  expect(typed("quarterly; as in its series; per cent")).toEqual([5, -1.5]);
  expect(typed("quarterly; difference; percentage points")).toEqual([5, -1.5]);
  for (const unit of ["", "; fraction", "; index", "; log of per cent"])
    expect(() => typed(`quarterly; as in its series${unit}`)).toThrow(/not known to be in per/);
});
