import { expect, test } from "vitest";

import { allPages } from "./paging";

function reading(rows: number[], afterEach?: () => void) {
  return ({ limit, offset }: { limit: number; offset: number }) => {
    const page = { items: rows.slice(offset, offset + limit), total: rows.length };
    afterEach?.();
    return Promise.resolve(page);
  };
}

test.each([0, 1, 2, 4, 5])("a list of %i is read to its end", async (length) => {
  const rows = Array.from({ length }, (_, index) => index);
  expect(await allPages(reading(rows), 2)).toEqual({ items: rows, total: length });
});

test("a row that arrives between two pages repeats no other", async () => {
  const rows = [3, 2, 1];
  const addOnce = () => rows[0] === 3 && rows.unshift(4);
  expect((await allPages(reading(rows, addOnce), 2)).items).toEqual([4, 3, 2, 1]);
});
