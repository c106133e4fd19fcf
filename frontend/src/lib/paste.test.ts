import { expect, test } from "vitest";

import { overlaid, pastedCells } from "./paste";

test("a block from Excel lands where it is pasted", () => {
  const cells = pastedCells("B\t0,5\r\nC\t2\r\n");
  expect(
    overlaid(
      [
        ["A", "0.1"],
        ["", ""],
      ],
      cells,
      1,
      0,
    ),
  ).toEqual([
    ["A", "0.1"],
    ["B", "0,5"],
    ["C", "2"],
  ]);
  expect(pastedCells("0.5\r\n")).toBeNull();
});
