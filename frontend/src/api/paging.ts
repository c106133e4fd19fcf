export interface Page {
  items: unknown[];
  total: number;
}

/** The most that the server gives at once. */
const LIMIT = 1000;

/** The first page, with the items of them all. */
export async function allPages<Found extends Page>(
  read: (window: { limit: number; offset: number }) => Promise<Found>,
  limit = LIMIT,
): Promise<Found> {
  const first = await read({ limit, offset: 0 });
  const items = [...first.items];
  for (let offset = limit; offset < first.total; offset += limit) {
    const next = await read({ limit, offset });
    // Something was added or deleted, so rows have moved between pages.
    if (next.total !== first.total) return allPages(read, limit);
    items.push(...next.items);
  }
  return { ...first, items };
}
