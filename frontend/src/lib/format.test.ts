import { expect, test } from "vitest";

import {
  amount,
  asTypedPercent,
  fixed,
  givenDecimals,
  levelLabel,
  typedNumber,
  typedPercent,
  withError,
} from "./format";

test("a figure is rounded to what its error supports", () => {
  expect(withError(34163217.4, 80412)).toEqual(["34,160,000", "80,000"]);
  expect(withError(2.25374, 0.0123)).toEqual(["2.254", "0.012"]);
  expect(withError(6171373.55, 0)).toEqual(["6,171,374", null]);
  expect(withError(0, 0)).toEqual(["0", null]);
});

test("small and negative numbers keep their meaning", () => {
  expect(amount(0.00012345)).toBe("0.0001235");
  expect(fixed(-0.5, 1)).toBe("−0.5");
  expect(fixed(-0.004, 1)).toBe("0.0");
  expect(levelLabel(0.9997)).toBe("99.97%");
});

test("a column as given keeps its digits, and a worked-out one is cut", () => {
  expect(givenDecimals([197.56, null, 191])).toBe(2);
  expect(givenDecimals([1 / 3, 2 / 3])).toBe(6);
});

test("typed numbers are read exactly or not at all", () => {
  expect(typedPercent("99,9 %")).toBe(0.999);
  expect(asTypedPercent(0.007)).toBe("0.7");
  for (const text of ["", "1,000.5", "0x10", "12abc", "Infinity"])
    expect(typedNumber(text)).toBeNaN();
});
