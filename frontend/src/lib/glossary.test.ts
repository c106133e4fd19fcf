import { expect, test } from "vitest";

import { explanationOf } from "./glossary";

test("a term is found inside a label, and not in its lookalikes", () => {
  expect(explanationOf("The system's VaR 99%")).toMatch(/^Value at risk[^]*worse\.$/);
  expect(explanationOf("The VAR")).toMatch(/^VAR, vector/);
  expect(explanationOf("Unexpected loss 99.9%")).toMatch(/^Unexpected loss[^]*cover it\.$/);
  expect(explanationOf("Share of ES, %")).toMatch(/^Expected shortfall/);
  expect(explanationOf("Kupiec, p")).toMatch(/^p: [^]*Kupiec's test/);
  for (const name of ["ES", "prod", "Group", "Bank"]) expect(explanationOf(name)).toBe("");
});
