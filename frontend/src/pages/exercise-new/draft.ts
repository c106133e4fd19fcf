/** An exercise as the form holds it, and back. */

import type { Schemas } from "../../api/client";
import { accuracyOf, specOf } from "../../components/AccuracyPanel";
import type { ExerciseRequest } from "../exercise/exercise";
import { correlationsOf, modelOf } from "../run-new/correlations";
import type { Assumptions } from "../stress-new/AssumptionsPanel";
import type { useFit } from "../stress-new/FitPanels";
import { hurdlesOf, hurdleTexts } from "./hurdles";

export type Draft = ReturnType<typeof draftOf>;

export function draftOf(request: ExerciseRequest = { portfolio_ids: [] }) {
  const { name, portfolio_ids, model_id, model, scenario_ids, as_of, previous_id, ...spec } =
    request;
  const { hurdles, shared_borrowers, shared_pd, basel_classes, ...assumptions } = spec;
  return {
    name: name ?? "",
    portfolioIds: portfolio_ids,
    /** Empty for a factor model. */
    modelId: model_id ?? "",
    correlations: correlationsOf(model ?? undefined),
    scenarioIds: scenario_ids?.length ? scenario_ids : [null],
    asOf: as_of ?? "",
    previousId: previous_id ?? null,
    hurdles: hurdleTexts(hurdles),
    sharedBorrowers: shared_borrowers ?? null,
    sharedPd: shared_pd ?? "mean",
    baselClasses: basel_classes ?? {},
    assumptions: assumptions as Assumptions,
    accuracy: accuracyOf(spec),
  };
}

type Portfolio = Schemas["PortfolioView"];

/** The ids of the latest versions of the portfolios that name a bank, where none is chosen yet. */
export function latestTapes(portfolios: Portfolio[], chosen: Portfolio[]): string[] {
  const isVersionOf = (one: Portfolio) => (other: Portfolio) =>
    one.bank === other.bank && one.name === other.name;
  return portfolios
    .filter((each) => each.bank && !chosen.some(isVersionOf(each)))
    .filter((each) => portfolios.filter(isVersionOf(each)).every((e) => e.version <= each.version))
    .map(({ id }) => id);
}

/** Throws an error that names the field if a text is not a number. `sectors` is null if too many. */
export function requestFrom(
  draft: Draft,
  sectors: string[] | null,
  { match, hasEconomy }: ReturnType<typeof useFit>,
): ExerciseRequest {
  const model = draft.modelId
    ? {
        ...draft.assumptions,
        model_id: draft.modelId,
        scenario_ids: hasEconomy ? draft.scenarioIds : [null],
        sectors: match.chosen,
      }
    : { model: modelOf(draft.correlations, sectors ?? []) };
  return {
    ...model,
    name: draft.name.trim() || undefined,
    portfolio_ids: draft.portfolioIds,
    as_of: draft.asOf || null,
    previous_id: draft.previousId,
    hurdles: hurdlesOf(draft.hurdles),
    shared_borrowers: draft.sharedBorrowers,
    shared_pd: draft.sharedPd,
    basel_classes: Object.fromEntries(
      Object.entries(draft.baselClasses).filter(([sector]) => sectors?.includes(sector) ?? true),
    ),
    draws: null,
    precision: null,
    ...specOf(draft.accuracy),
  };
}
