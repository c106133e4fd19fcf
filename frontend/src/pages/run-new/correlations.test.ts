import { expect, test } from "vitest";

import { correlationsOf, editedPairs, matrixCells, modelOf } from "./correlations";

const sectors = ["Retail", "Energy", "Farming"];
const matrix = [
  [1, 0.2, 0.3],
  [0.2, 1, 0.4],
  [0.3, 0.4, 1],
];
const model = {
  kind: "factor",
  asset_correlation: { Retail: 0.1, Energy: "basel", Farming: 0.2 },
  sectors,
  sector_correlation: matrix,
};

test("a model comes back from the form unchanged", () => {
  expect(modelOf(correlationsOf(model), sectors)).toEqual(model);
});

test("a matrix follows its sectors' names into another order", () => {
  const reordered = modelOf(correlationsOf(model), ["Farming", "Retail"]);
  expect(reordered.sector_correlation).toEqual([
    [1, 0.3],
    [0.3, 1],
  ]);
});

test("a cell sets its mirror image, and a lopsided paste is refused by name", () => {
  const form = correlationsOf(model);
  const cells = matrixCells(form, sectors);
  cells[0][1] = "0,7";
  expect(
    modelOf({ ...form, pairs: editedPairs(form, sectors, cells) }, sectors)
      .sector_correlation[1][0],
  ).toBe(0.7);
  cells[1][0] = "0.6";
  expect(() => modelOf({ ...form, pairs: editedPairs(form, sectors, cells) }, sectors)).toThrow(
    /Retail with Energy/,
  );
});
