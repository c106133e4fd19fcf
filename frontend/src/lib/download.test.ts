import { expect, test } from "vitest";

import { csv } from "./download";

test("text stays text and numbers stay numbers", () => {
  expect(csv([["=1+1", -2.5, 'a "b", c', null, "@x"]])).toBe(`'=1+1,-2.5,"a ""b"", c",,'@x\r\n`);
});
