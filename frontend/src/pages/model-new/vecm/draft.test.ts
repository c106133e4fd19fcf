import { expect, test } from "vitest";

import { transformationOf, transformed, type Variable } from "../variables";
import { added, type Draft, EMPTY, measureName, movedUp, replaced } from "./draft";

const draft: Draft = {
  ...added(added(EMPTY, "edf", []), "rate", []),
  measure: { transform: "log", rate_in: "fraction" },
};
const [edf, rate] = draft.variables as [Variable, Variable];

test("the first variable starts as a logarithm", () => {
  expect(draft.variables.map(transformationOf)).toEqual(["Logarithm", "As it is"]);
});

test("the measure follows its variable when that is moved or renamed", () => {
  expect(movedUp(draft, rate).variables).toEqual([rate, edf]);
  expect(measureName(movedUp(draft, rate))).toBe("edf");
  expect(replaced(draft, edf, { ...edf, name: "pd" }).measure).toEqual({
    ...draft.measure,
    variable: "pd",
  });
});

test("what was said of the measure is dropped with its step or its variable", () => {
  expect(replaced(draft, edf, transformed(edf, "As it is")).measure?.transform).toBeUndefined();
  expect(replaced(draft, edf, null).measure).toBeUndefined();
});
