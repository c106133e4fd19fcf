import { expect, test } from "vitest";

import { withPath } from "./paths";

test("a path is set or removed without touching the original", () => {
  const options = { units: { lgd: "fraction" }, steps: [{ kind: "log" }] };
  expect(withPath(options, "units.pd", "percent").units).toEqual({
    lgd: "fraction",
    pd: "percent",
  });
  expect(withPath(options, "steps.0.outside", "missing").steps).toEqual([
    { kind: "log", outside: "missing" },
  ]);
  expect(withPath(options, "units", undefined)).toEqual({ steps: [{ kind: "log" }] });
  expect(options).toEqual({ units: { lgd: "fraction" }, steps: [{ kind: "log" }] });
});
