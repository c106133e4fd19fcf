/** The hurdles as the form holds them, in per cent, and back. */

import type { Schemas } from "../../api/client";
import { asTypedPercent, required, typedPercent } from "../../lib/format";

type Hurdles = Schemas["Hurdles"];
export type HurdleTexts = Record<keyof Hurdles, string>;

export const HURDLES = {
  cet1_ratio: { label: "CET1 ratio", most: 0.4, when: "Where risk-weighted assets are given." },
  leverage_ratio: { label: "Leverage ratio", most: 0.4, when: "Otherwise, with total assets." },
  capital_left: { label: "Capital left", most: 1, when: "Of that at the start, with neither." },
};

export function hurdleTexts({
  cet1_ratio = 0.045,
  leverage_ratio = 0.03,
  capital_left = 0.5,
}: Hurdles = {}): HurdleTexts {
  return {
    cet1_ratio: asTypedPercent(cet1_ratio),
    leverage_ratio: asTypedPercent(leverage_ratio),
    capital_left: asTypedPercent(capital_left),
  };
}

export function hurdlesOf(texts: HurdleTexts): Hurdles {
  return Object.fromEntries(
    Object.entries(HURDLES).map(([key, { label, most }]) => {
      const what = `The hurdle "${label}"`;
      const value = required(texts[key as keyof Hurdles], what, typedPercent);
      if (value < 0 || value > most) throw new Error(`${what} must be from 0 to ${100 * most}%.`);
      return [key, value];
    }),
  );
}
