/** The factor model as the form holds it, and back. */

import type { Schemas } from "../../api/client";
import { required, typedNumber } from "../../lib/format";

type Model = Schemas["FactorModel"];

export interface Correlations {
  within: "basel" | "one" | "by-sector";
  asset: string;
  /** An empty text stands for Basel's formula. */
  assetBySector: Map<string, string>;
  between: "single" | "one" | "matrix";
  sector: string;
  /** By `pairKey`. A pair that is absent has `sector`. */
  pairs: Map<string, string>;
}

export function pairKey(first: string, second: string): string {
  return JSON.stringify([first, second].sort());
}

export function matrixCells({ pairs, sector }: Correlations, sectors: string[]): string[][] {
  return sectors.map((row) =>
    sectors.map((column) => (row === column ? "1" : (pairs.get(pairKey(row, column)) ?? sector))),
  );
}

export function pairsOf(sectors: string[], matrix: unknown[][]): Map<string, string> {
  return new Map(
    sectors.flatMap((row, i) =>
      sectors
        .slice(0, i)
        .map((column, j) => [pairKey(row, column), String(matrix[i]?.[j] ?? "")] as const),
    ),
  );
}

export function correlationsOf(model: Model = {}): Correlations {
  const { asset_correlation: asset = "basel", sector_correlation: sector = 1 } = model;
  const bySector = typeof asset === "object" ? Object.entries(asset) : [];
  let pairs = new Map<string, string>();
  if (Array.isArray(sector))
    pairs = pairsOf(model.sectors ?? bySector.map(([name]) => name), sector);
  else if (typeof sector === "object") {
    pairs = new Map(
      Object.entries(sector).flatMap(([row, cells]) =>
        Object.entries(cells).map(
          ([column, value]) => [pairKey(row, column), String(value)] as const,
        ),
      ),
    );
  }
  return {
    within: asset === "basel" ? "basel" : typeof asset === "number" ? "one" : "by-sector",
    asset: typeof asset === "number" ? String(asset) : "0.15",
    assetBySector: new Map(
      bySector.map(([name, value]) => [name, value === "basel" ? "" : String(value)]),
    ),
    between: sector === 1 ? "single" : typeof sector === "number" ? "one" : "matrix",
    sector: typeof sector === "number" && sector !== 1 ? String(sector) : "0.5",
    pairs,
  };
}

/** Throws an error that names the field if a text is not a number. */
export function modelOf(form: Correlations, sectors: string[]): Model {
  const model: Model = { kind: "factor" };
  if (form.within === "one")
    model.asset_correlation = required(form.asset, "The asset correlation");
  if (form.within === "by-sector") {
    const typed = (name: string) => form.assetBySector.get(name)?.trim();
    model.asset_correlation = Object.fromEntries(
      sectors.map((name) => [
        name,
        typed(name) ? required(typed(name), `The asset correlation of ${name}`) : "basel",
      ]),
    );
  }
  if (form.between === "one")
    model.sector_correlation = required(form.sector, "The correlation between sectors");
  if (form.between === "matrix") {
    model.sectors = sectors;
    model.sector_correlation = matrixCells(form, sectors).map((row, i) =>
      row.map((text, j) => required(text, `The correlation of ${sectors[i]} with ${sectors[j]}`)),
    );
  }
  return model;
}

/**
 * The pairs after the grid was edited. A changed cell also sets its mirror image, unless a paste
 * gave the two different values, which no correlation matrix has.
 */
export function editedPairs(
  form: Correlations,
  sectors: string[],
  after: string[][],
): Map<string, string> {
  const before = matrixCells(form, sectors);
  const pairs = new Map(form.pairs);
  for (const [i, row] of sectors.entries()) {
    for (const [j, column] of sectors.slice(0, i).entries()) {
      const changed = [after[i]?.[j] ?? "", after[j]?.[i] ?? ""].filter(
        (text) => text !== before[i]?.[j],
      );
      const [first, second] = changed.filter(Boolean);
      if (first && second && typedNumber(first) !== typedNumber(second))
        pairs.set(pairKey(row, column), `${first} or ${second}`);
      else if (changed.length) pairs.set(pairKey(row, column), first ?? "");
    }
  }
  return pairs;
}
