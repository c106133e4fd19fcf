import type { Schemas } from "../../api/client";
import { ApplicantScoring } from "./ApplicantScoring";
import { DURATION_TABS } from "./duration/checks";
import { IndustryEffects, OutOfTime, Variants } from "./HazardChecks";
import { POLICY_RATE_PATH_TABS, POLICY_RATE_TABS } from "./policy-rate/checks";
import { Scoring } from "./Scoring";
import { Backtest, Search } from "./SectorMacroChecks";
import { PROBIT_TABS, SURVIVAL_TABS } from "./selection/checks";
import type { Tabs } from "./tabs";
import { EVALUATION_TABS } from "./vecm/evaluation";
import { INFERENCE_TABS } from "./vecm/inference";

const FURTHER_FITS: Record<string, Tabs> = {
  "sector-macro": { Backtest, "Search for equations": Search },
  hazard: { "What effects add": IndustryEffects, Variants, "Out of time": OutOfTime },
  vecm: { ...EVALUATION_TABS, ...INFERENCE_TABS },
  "policy-rate": POLICY_RATE_TABS,
  "selection-probit": PROBIT_TABS,
  "selection-survival": SURVIVAL_TABS,
  duration: DURATION_TABS,
};

const SCORES_APPLICANTS = ["duration", "selection-probit", "selection-survival"];

/** The tabs that work something out on request. Further fits need the model's data to be stored. */
export function checksOf({ kind, inputs, history }: Schemas["ModelView"]): Tabs {
  return {
    ...(kind === "policy-rate" && POLICY_RATE_PATH_TABS),
    ...((inputs.length || history) && FURTHER_FITS[kind]),
    ...(kind === "hazard" && { Score: Scoring }),
    ...(SCORES_APPLICANTS.includes(kind) && { Score: ApplicantScoring }),
  };
}
