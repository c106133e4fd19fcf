import type { Schemas } from "../../../api/client";
import { plain } from "../../../lib/format";

export type Question = Schemas["ReverseSpec"];
export const ALL_BANKS = "All banks together";

export function inWords({ bank, amount }: Question, amountLabel: string): string {
  const what = amount ? `a loss of ${plain(amount)} ${amountLabel}`.trim() : "down to the hurdle";
  return `${bank ?? ALL_BANKS}: ${what}`;
}
