/** Rating scales and sector maps, to and from the cells of a grid. */

import type { Schemas } from "../../api/client";
import { asTypedPercent, typedPercent } from "../../lib/format";

export interface TableKind<Content> {
  noun: string;
  route: "rating-scales" | "sector-maps";
  help: string;
  headers: [string, string];
  cells: (content: Content) => string[][];
  /** Throws an error that names the row at fault. */
  content: (cells: string[][], before?: Content) => Content;
}

export const RATING_SCALES: TableKind<Schemas["RatingScale"]> = {
  noun: "rating scale",
  route: "rating-scales",
  help: "Gives a one-year PD to each row that has a rating but no PD.",
  headers: ["Rating", "PD, %"],
  cells: ({ grades }) =>
    Object.entries(grades)
      .sort(([, a], [, b]) => a - b)
      .map(([grade, pd]) => [grade, asTypedPercent(pd)]),
  content: (cells) => {
    const grades = new Map<string, number>();
    for (const [row, grade, text] of filledRows(cells)) {
      const pd = typedPercent(text);
      if (!(pd >= 0 && pd <= 1))
        throw new Error(`Row ${row}: "${text}" is not a PD from 0 to 100 per cent.`);
      if (grades.has(grade)) throw new Error(`Row ${row}: the rating "${grade}" is listed twice.`);
      grades.set(grade, pd);
    }
    return { grades: Object.fromEntries(grades) };
  },
};

export const SECTOR_MAPS: TableKind<Schemas["SectorMap"]> = {
  noun: "sector map",
  route: "sector-maps",
  help: "Put semicolons between codes. 47 covers all under it, 10-33 is a range, 4* a prefix and C a section. The longest match wins. Rows that match nothing are kept and shown.",
  headers: ["Sector", "Industry codes"],
  cells: ({ rules }) => rules.map(({ sector, codes }) => [sector, codes.join("; ")]),
  content: (cells, before) => ({
    ...before,
    rules: filledRows(cells).map(([, sector, codes]) => ({
      sector,
      codes: codes
        .split(/;|(?<=[\d*]),\s+(?=\d)/)
        .map((code) => code.trim())
        .filter(Boolean),
    })),
  }),
};

function filledRows(cells: string[][]): [number, string, string][] {
  const rows = cells.map(([first = "", second = ""], index): [number, string, string] => [
    index + 1,
    first.trim(),
    second.trim(),
  ]);
  const halfEmpty = rows.find(([, first, second]) => !first !== !second);
  if (halfEmpty) throw new Error(`Row ${halfEmpty[0]}: fill in both cells, or empty both.`);
  if (!rows.some(([, first]) => first)) throw new Error("The table is empty.");
  return rows.filter(([, first]) => first);
}
