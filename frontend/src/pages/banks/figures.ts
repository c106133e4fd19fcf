/** Banks' figures as the grid holds them, and back. */

import type { Schemas } from "../../api/client";
import { required } from "../../lib/format";

type Figures = Schemas["BankFigures"];
export type Common = Pick<Figures, "as_of" | "currency" | "unit">;

export const UNITS = {
  one: "Ones",
  thousand: "Thousands",
  million: "Millions",
  billion: "Billions",
};
export const AMOUNTS = {
  cet1: "CET1 capital",
  rwa: "Risk-weighted assets",
  total_assets: "Total assets",
  pre_provision_income: "Pre-provision income",
};
export const HEADERS = ["Bank", ...Object.values(AMOUNTS), "Date", "Currency", "Unit"];

export function cellsOf(each: Figures): string[] {
  const { bank, cet1, rwa, total_assets, pre_provision_income, as_of, currency, unit } = each;
  return [bank, cet1, rwa, total_assets, pre_provision_income, as_of, currency, unit].map((cell) =>
    String(cell ?? ""),
  );
}

/** Throws an error that names the row if a cell cannot be read. */
export function figuresOf(cells: string[][], common: Common): Figures[] {
  return cells.flatMap((line, row) => {
    const [bank, cet1, rwa, assets, income, date, currency, unit] = line.map((text) => text.trim());
    if (!line.some((text) => text.trim())) return [];
    if (!bank) throw new Error(`Row ${row + 1} names no bank.`);
    const place = `Row ${row + 1} (${bank}):`;
    const optional = (text: string | undefined, what: string) =>
      text ? typedAmount(text, `${place} ${what}`) : null;
    if (date && !/^\d{4}-\d\d-\d\d$/.test(date))
      throw new Error(`${place} write the date "${date}" like 2025-12-31.`);
    const ownUnit = unit?.toLowerCase().replace(/s$/, "");
    if (ownUnit && !Object.hasOwn(UNITS, ownUnit))
      throw new Error(`${place} the unit must be one of: ${Object.keys(UNITS).join(", ")}.`);
    return {
      bank,
      cet1: typedAmount(cet1 ?? "", `${place} ${AMOUNTS.cet1}`),
      rwa: optional(rwa, AMOUNTS.rwa),
      total_assets: optional(assets, AMOUNTS.total_assets),
      pre_provision_income: optional(income, AMOUNTS.pre_provision_income),
      as_of: date || common.as_of || null,
      currency: currency || common.currency || null,
      unit: (ownUnit as Figures["unit"]) || common.unit || null,
    };
  });
}

/** A spreadsheet pastes amounts with their digits grouped, and 16,750 must not pass for 16.75. */
function typedAmount(text: string, what: string): number {
  const tight = text.replace(/(?<=\d)\s(?=\d{3})/g, "");
  if (/^[-−]?[1-9]\d{0,2},\d{3}$/.test(tight))
    throw new Error(
      `${what} is "${text}", which can be read in two ways. Leave out the comma, or make it a point.`,
    );
  const grouped = /^[-−]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(tight);
  return required(grouped ? tight.replaceAll(",", "") : tight, what);
}
