import { expect, test } from "vitest";

import { hasTerms, leftSide, replaced, termsOf } from "./terms";

test("a plus inside brackets or quotes does not split a term", () => {
  expect(termsOf("a + I(b + c)+`d + (e` + 1")).toEqual(["a", "I(b + c)", "`d + (e`"]);
  expect(hasTerms("I(b + c)", "b")).toBe(false);
});

test("ticking changes only that column's terms", () => {
  expect(replaced("a + x + a:b", "x", "fill(x, 0) + missing(x)")).toBe(
    "a + fill(x, 0) + missing(x) + a:b",
  );
  expect(replaced("a + a:b", "a", "")).toBe("a:b");
  expect(replaced("1", "", "a")).toBe("a");
});

test("an expression on the left is kept as it is", () => {
  expect(leftSide("I(`a b` == 'yes') ~ x")).toBe("I(`a b` == 'yes')");
  expect(leftSide("~ x")).toBeUndefined();
});
