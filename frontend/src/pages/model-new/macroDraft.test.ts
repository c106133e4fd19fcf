import { expect, test } from "vitest";

import { EMPTY, spanOf, specOf, withVariable } from "./macroDraft";
import { atFrequency, coarsest, transformationOf, transformed } from "./variables";

const gdp = { name: "gdp", source: "GDPC1" };
const draft = {
  ...EMPTY,
  macro: [gdp, { name: "rate" }],
  rates: [{ name: "retail", regressors: [{ variable: "gdp", lags: [1] }] }],
  zero: { gdp: ["rate"], rate: ["gdp.l2"] },
  signs: { gdp: "negative" },
};

test("a renamed variable keeps its regressors, sign and restrictions", () => {
  const spec = specOf("sector-macro", withVariable(draft, gdp, { ...gdp, name: "output" }));
  expect(spec.rates[0].regressors).toEqual([{ variable: "output", lags: [1], sign: "negative" }]);
  expect(spec.zero).toEqual({ output: ["rate"], rate: ["output.l2"] });
});

test("a removed variable leaves nothing behind", () => {
  const spec = specOf("sector-macro", withVariable(draft, gdp, null));
  expect(JSON.stringify(spec)).not.toContain("gdp");
});

test("spans are read with a word or a dash, and months stay whole", () => {
  expect(spanOf("2020Q1-2021Q4")).toEqual({ first: "2020Q1", last: "2021Q4" });
  expect(spanOf("2020-03 to 2021-12")).toEqual({ first: "2020-03", last: "2021-12" });
  expect(spanOf("2020-03")).toEqual({ first: "2020-03", last: "2020-03" });
});

test("a finer series is averaged before it is transformed", () => {
  const to = coarsest(["monthly", "quarterly"]);
  const variable = atFrequency(transformed(gdp, "Change"), "monthly", to);
  expect(variable.steps.map(({ kind }) => kind)).toEqual(["frequency-down", "difference"]);
  expect(transformationOf(variable)).toBe("Change");
  expect(transformationOf({ ...gdp, steps: [{ kind: "difference", periods: 4 }] })).toBe(
    "As in the original",
  );
});
