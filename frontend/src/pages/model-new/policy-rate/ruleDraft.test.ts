import { expect, test } from "vitest";

import { formulaOf, numbersIn, termsOf } from "./ruleDraft";

const REGRESSORS = [{ name: "GDP growth" }, { name: "cpi" }];

test("a formula that the form wrote comes back as its fields", () => {
  const terms = { lags: { "GDP growth": [0, 2], cpi: [1] }, own: ["since_cut"] };
  const formula = formulaOf(REGRESSORS, terms);
  expect(formula).toBe("`GDP growth` + `GDP growth.l2` + `cpi.l1` + since_cut");
  expect(termsOf(formula, REGRESSORS)).toEqual(terms);
  expect(termsOf("cpi + log(`GDP growth`)", REGRESSORS)).toBeUndefined();
});

test("numbers are read with either decimal mark, and never guessed", () => {
  expect(numbersIn("−0,125; 0.125 1, 2")).toEqual([-0.125, 0.125, 1, 2]);
  expect(numbersIn("0.1,0.2")).toBeUndefined();
});
