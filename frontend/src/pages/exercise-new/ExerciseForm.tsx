import { Button, Group, MultiSelect, Select, SimpleGrid, TextInput } from "@mantine/core";
import { useState } from "react";

import type { Schemas } from "../../api/client";
import { useExercises } from "../../api/lists";
import { useLabels } from "../../api/useLabels";
import { AccuracyPanel } from "../../components/AccuracyPanel";
import { Notices } from "../../components/Notices";
import { NumberField } from "../../components/NumberField";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { dateTime } from "../../lib/format";
import { joined, portfolioLabel } from "../../lib/labels";
import { type Exercise, type ExerciseRequest, useStartExercise } from "../exercise/exercise";
import { pairsOf } from "../run-new/correlations";
import { CorrelationsPanel } from "../run-new/CorrelationsPanel";
import { FitPanels, UNTIED, useFit } from "../stress-new/FitPanels";
import { ScenarioField } from "../stress-new/ScenarioField";
import { BaselPanel } from "./BaselPanel";
import { CapitalPanel } from "./CapitalPanel";
import { type Draft, draftOf, latestTapes, requestFrom } from "./draft";
import { SharedBorrowers } from "./SharedBorrowers";

const FACTOR = "factor";

export interface Original {
  exercise: Exercise;
  request: ExerciseRequest;
}

interface Props {
  portfolios: Schemas["PortfolioView"][];
  models: { id: string; name: string }[];
  original?: Original;
}

export function ExerciseForm({ portfolios, models, original }: Props) {
  const [draft, setDraft] = useState(() => draftOf(original?.request));
  const [mistake, setMistake] = useState<unknown>(null);
  const [repaired, setRepaired] = useState(false);
  const set = (change: Partial<Draft>) => setDraft({ ...draft, ...change });
  const { portfolioIds, modelId, assumptions } = draft;
  const chosen = portfolios.filter(({ id }) => portfolioIds.includes(id));
  const lacking = latestTapes(portfolios, chosen);
  const fit = useFit(modelId, chosen, assumptions);
  const bySector = useLabels(portfolioIds, "sector");
  const sectors = bySector.cutShort ? null : (bySector.labels?.toSorted() ?? []);
  const earlier = useExercises().data?.items.filter(({ status }) => status === "succeeded") ?? [];
  const start = useStartExercise();

  const submit = () => {
    setMistake(null);
    try {
      start.mutate({ body: requestFrom(draft, sectors, fit) });
    } catch (error) {
      setMistake(error);
    }
  };
  const settle = (option: string, value: unknown) => {
    if (option === "shared_borrowers") set({ sharedBorrowers: value === "true" });
    else if (Array.isArray(value)) {
      set({
        correlations: { ...draft.correlations, pairs: pairsOf(sectors ?? [], value as number[][]) },
      });
      setRepaired(true);
    }
    start.reset();
  };
  const ready =
    chosen.length > 0 &&
    bySector.labels &&
    (!modelId || (fit.match.complete && draft.scenarioIds.length > 0));
  return (
    <>
      <Panel title="What to run">
        <MultiSelect
          label="Portfolios"
          description="One for each bank, or one with a column that names the banks."
          searchable
          hidePickedOptions
          data={portfolios.map((each) => ({ value: each.id, label: portfolioLabel(each) }))}
          value={portfolioIds}
          onChange={(ids) => set({ portfolioIds: ids })}
        />
        {lacking.length > 1 && (
          <Group>
            <Button
              variant="light"
              size="compact-sm"
              onClick={() => set({ portfolioIds: [...portfolioIds, ...lacking] })}
            >
              Add the banks' {lacking.length} latest tapes
            </Button>
          </Group>
        )}
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <Select
            label="Model"
            searchable
            data={[
              { value: FACTOR, label: "Factor model: one year" },
              ...models.map(({ id, name }) => ({ value: id, label: name })),
            ]}
            description={!modelId && "Scenarios need a fitted model."}
            value={modelId || FACTOR}
            onChange={(id) =>
              id &&
              set({ modelId: id === FACTOR ? "" : id, assumptions: { ...assumptions, ...UNTIED } })
            }
          />
          {modelId && (
            <NumberField
              whole
              label="Horizon, in the model's periods"
              placeholder="As far as a scenario goes"
              description="Left empty, at least a year."
              value={assumptions.horizon}
              onChange={(horizon) => set({ assumptions: { ...assumptions, horizon } })}
            />
          )}
          <Select
            label="Compare with"
            placeholder="No earlier exercise"
            searchable
            clearable
            clearButtonProps={{ "aria-label": "No comparison" }}
            data={earlier.map(({ id, name, created_at }) => ({
              value: id,
              label: joined(name, dateTime(created_at)),
            }))}
            value={draft.previousId}
            onChange={(previousId) => set({ previousId })}
          />
          <TextInput
            label="Name of the exercise"
            maxLength={200}
            placeholder="Optional"
            value={draft.name}
            onChange={(event) => set({ name: event.currentTarget.value })}
          />
        </SimpleGrid>
        {modelId && (
          <ScenarioField
            value={draft.scenarioIds}
            used={original?.exercise.scenarios}
            hasEconomy={fit.hasEconomy}
            onChange={(scenarioIds) => set({ scenarioIds })}
          />
        )}
      </Panel>
      <CapitalPanel
        portfolios={chosen}
        asOf={draft.asOf}
        hurdles={draft.hurdles}
        onDate={(asOf) => set({ asOf })}
        onHurdles={(hurdles) => set({ hurdles })}
      />
      <SharedBorrowers portfolios={chosen} draft={draft} onChange={set} />
      {modelId ? (
        <FitPanels
          fit={fit}
          assumptions={assumptions}
          onChange={(next) => set({ assumptions: next })}
        />
      ) : (
        <CorrelationsPanel
          form={draft.correlations}
          sectors={sectors}
          onChange={(correlations) => {
            set({ correlations });
            setRepaired(false);
          }}
        />
      )}
      <BaselPanel
        sectors={sectors ?? []}
        classes={draft.baselClasses}
        onChange={(baselClasses) => set({ baselClasses })}
      />
      <AccuracyPanel form={draft.accuracy} onChange={(accuracy) => set({ accuracy })} />
      <ProblemAlert error={mistake ?? start.error ?? bySector.error} onSettle={settle} />
      {repaired && (
        <Notices
          notices={["The grid now holds the nearest valid matrix. Look it over, then press Run."]}
        />
      )}
      <Group>
        <Button loading={start.isPending} disabled={!ready} onClick={submit}>
          Run
        </Button>
        {!chosen.length && "Choose at least one portfolio."}
        {fit.match.open > 0 && "Say which of the model's sectors each of the portfolios' follows."}
      </Group>
    </>
  );
}
