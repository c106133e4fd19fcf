import { expect, test } from "vitest";

import { RATING_SCALES, SECTOR_MAPS } from "./kinds";

test("a scale is typed in per cent and saved as fractions", () => {
  expect(
    RATING_SCALES.content([
      ["A", "0,06"],
      ["", ""],
      ["B", "5.2 %"],
    ]),
  ).toEqual({ grades: { A: 0.0006, B: 0.052 } });
});

test("a faulty row is named, not dropped", () => {
  expect(() =>
    RATING_SCALES.content([
      ["A", "1"],
      ["A", "2"],
    ]),
  ).toThrow(/Row 2.*twice/);
  expect(() => RATING_SCALES.content([["A", "150"]])).toThrow(/Row 1/);
  expect(() =>
    SECTOR_MAPS.content([
      ["Retail", "47"],
      ["Farming", ""],
    ]),
  ).toThrow(/Row 2/);
});

test("codes part at semicolons and at commas between numbers, but names keep their commas", () => {
  const { rules } = SECTOR_MAPS.content([["Trade", "45, 46-47; Hotels, bars"]]);
  expect(rules[0].codes).toEqual(["45", "46-47", "Hotels, bars"]);
});
