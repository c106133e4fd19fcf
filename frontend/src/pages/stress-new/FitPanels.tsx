/** How portfolios are run under a fitted model, in a stress test or an exercise. */

import { SimpleGrid } from "@mantine/core";

import { api, byId, type Schemas } from "../../api/client";
import { Panel } from "../../components/Panel";
import { type Assumptions, AssumptionsPanel } from "./AssumptionsPanel";
import { MeasurePanel } from "./MeasurePanel";
import { ScoringFields } from "./ScoringFields";
import { SectorMatch, useSectorMatch } from "./SectorMatch";
import { UncertaintyPanel } from "./UncertaintyPanel";

/** Resets the assumptions that are tied to one model or portfolio. */
export const UNTIED: Assumptions = {
  start: null,
  start_from: null,
  measure: null,
  columns: {},
  age_unit: null,
  frequency: null,
  effects: "independent",
};

export function useFit(
  modelId: string,
  portfolios: Schemas["PortfolioView"][],
  assumptions: Assumptions,
) {
  const model = api.useQuery("get", "/api/v1/models/{id}", byId(modelId), {
    enabled: Boolean(modelId),
  }).data;
  const summaries = portfolios.map(({ summary }) => summary);
  const columns = [...new Set(summaries.flatMap(({ columns }) => columns))];
  const hazard = model?.content?.kind === "hazard" ? model.content : undefined;
  const segment = hazard?.spec.segment ?? "";
  const segmentColumn =
    assumptions.columns?.[segment] ?? (columns.includes(segment) ? segment : "sector");
  const match = useSectorMatch(
    portfolios.map(({ id }) => id),
    model,
    !hazard || segmentColumn === "sector",
    assumptions.sectors,
  );
  return {
    model,
    summaries,
    columns,
    match,
    scored: Boolean(hazard) && assumptions.start_from !== "own-pd",
    hasEconomy: !hazard || Boolean(hazard.spec.macro?.length || hazard.spec.forecast),
  };
}

interface Props {
  fit: ReturnType<typeof useFit>;
  assumptions: Assumptions;
  /** Whether to offer the LGD sweep and the study of uncertainty. */
  studies?: boolean;
  onChange: (assumptions: Assumptions) => void;
}

export function FitPanels({ fit, assumptions, studies, onChange }: Props) {
  const { model, summaries, columns, match, scored } = fit;
  return (
    <>
      {model && scored && model.columns.length > 0 && (
        <Panel
          title="Columns"
          note="Which of the portfolio's columns the model reads. They must have the history's units."
        >
          <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
            <ScoringFields
              model={model}
              offered={columns}
              settings={assumptions}
              onChange={onChange}
            />
          </SimpleGrid>
        </Panel>
      )}
      {model?.content?.kind === "vecm" && (
        <MeasurePanel model={model.content} assumptions={assumptions} onChange={onChange} />
      )}
      <SectorMatch match={match} />
      <AssumptionsPanel
        assumptions={assumptions}
        summaries={summaries}
        kind={model?.kind}
        sectors={match.known}
        sweeps={studies}
        onChange={onChange}
      />
      <UncertaintyPanel assumptions={assumptions} studies={studies} onChange={onChange} />
    </>
  );
}
