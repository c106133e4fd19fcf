import type { ComponentType } from "react";

import type { Schemas } from "../../api/client";
import { IndustryEffects, OutOfTime, Variants } from "./HazardChecks";
import { Scoring } from "./Scoring";
import { Backtest, Search } from "./SectorMacroChecks";

type Tabs = Record<string, ComponentType<{ model: Schemas["ModelView"] }>>;

const FURTHER_FITS: Record<string, Tabs> = {
  "sector-macro": { Backtest, "Search for equations": Search },
  hazard: { "What effects add": IndustryEffects, Variants, "Out of time": OutOfTime },
};

/** The tabs that work something out on request. Further fits need the model's data to be stored. */
export function checksOf({ kind, inputs, history }: Schemas["ModelView"]): Tabs {
  return {
    ...((inputs.length || history) && FURTHER_FITS[kind]),
    ...(kind === "hazard" && { Score: Scoring }),
  };
}
