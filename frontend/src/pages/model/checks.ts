import type { ComponentType } from "react";

import type { Schemas } from "../../api/client";
import { Backtest, Search } from "./SectorMacroChecks";

/** By the kind of model, the tabs that run further fits. */
export const CHECKS: Record<
  string,
  Record<string, ComponentType<{ model: Schemas["ModelView"] }>>
> = {
  "sector-macro": { Backtest, "Search for equations": Search },
};
