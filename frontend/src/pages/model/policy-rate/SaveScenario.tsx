import { Button, Group, Select, SimpleGrid, TextInput } from "@mantine/core";
import { useState } from "react";
import { useNavigate } from "react-router";

import { api, byId, refetchAll, type Schemas } from "../../../api/client";
import { useModels } from "../../../api/lists";
import { Choice } from "../../../components/Choice";
import { NumberField } from "../../../components/NumberField";
import { Panel } from "../../../components/Panel";
import { ProblemAlert } from "../../../components/ProblemAlert";

type Choices = Partial<Schemas["PolicyRateScenarioRequest"]>;
const PATHS = { mean: "The mean", median: "The median", percentile: "A percentile" };
const JOINS = { moves: "Add its moves to the latest value", levels: "Use its own rates and dates" };
const MODES = { imposed: "Follow through the lags", conditional: "Move with it at once" };

interface Props {
  rule: Schemas["PolicyRateModel"];
  request: Schemas["PolicyRatePathsRequest"];
  disabled: boolean;
}

export function SaveScenario({ rule, request, disabled }: Props) {
  const navigate = useNavigate();
  const [chosen, setChosen] = useState<Choices>({ path: "mean", percentile: 95, mode: "imposed" });
  const set = (change: Choices) => setChosen({ ...chosen, ...change });
  const target = chosen.for_model_id;
  const models = useModels().data?.items.filter(({ headline }) => headline?.has_economy) ?? [];
  const other = api.useQuery("get", "/api/v1/models/{id}", byId(target ?? ""), {
    enabled: Boolean(target),
  });
  const offered = sourcesOf(other.data?.content?.spec);
  const own = rule.spec.rate.source ?? rule.spec.rate.name;
  const series = chosen.series ?? offered.find((each) => each === own);
  const join = chosen.join ?? (series === own ? "levels" : "moves");
  const save = api.useMutation("post", "/api/v1/scenarios/from-policy-rate", {
    onSuccess: ({ id }) =>
      refetchAll().then(() => navigate(`/scenarios/${id}${target ? `?model=${target}` : ""}`)),
  });
  const body = {
    ...request,
    ...chosen,
    name: chosen.name?.trim() || undefined,
    percentile: chosen.path === "percentile" ? chosen.percentile : undefined,
    series,
    join: target ? join : undefined,
  };
  const lacking = target && !series && "Choose the series that the path continues.";
  return (
    <Panel
      title="Save a path as a scenario"
      note="Choose the model that is to run it, and the path gets the name and frequency of that model's rate."
    >
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
        <TextInput
          label="Name of the scenario"
          maxLength={200}
          placeholder="After the rate and the path"
          value={chosen.name ?? ""}
          onChange={(event) => set({ name: event.currentTarget.value })}
        />
        <Choice
          label="Path"
          choices={PATHS}
          value={chosen.path}
          onChange={(path) => path && set({ path })}
        />
        {chosen.path === "percentile" && (
          <NumberField
            label="Percentile"
            value={chosen.percentile}
            onChange={(percentile) => set({ percentile })}
          />
        )}
        <Select
          label="For the model"
          placeholder={`Any that has ${own}`}
          clearable
          data={models.map(({ id, name }) => ({ value: id, label: name }))}
          value={target ?? null}
          onChange={(id) => set({ for_model_id: id, series: undefined, join: undefined })}
        />
      </SimpleGrid>
      {target && (
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <Select
            label="The path continues"
            data={offered}
            value={series ?? null}
            onChange={(next) => set({ series: next })}
          />
          <Choice
            label="How it joins"
            description={`The path is the rule's outlook after ${Object.keys(rule.rate.values).at(-1)}.`}
            choices={JOINS}
            value={join}
            onChange={(next) => set({ join: next })}
          />
          <Choice
            label="The other variables"
            choices={MODES}
            value={chosen.mode}
            onChange={(mode) => mode && set({ mode })}
          />
        </SimpleGrid>
      )}
      <ProblemAlert error={save.error ?? other.error} title="The scenario was not saved" />
      <Group>
        <Button
          disabled={disabled || Boolean(lacking)}
          loading={save.isPending}
          onClick={() => save.mutate({ body })}
        >
          Save scenario
        </Button>
        {lacking}
      </Group>
    </Panel>
  );
}

/** The series behind a model's macro variables, whichever key its kind lists them under. */
function sourcesOf(spec: object = {}): string[] {
  const lists = spec as Record<string, Schemas["Variable"][] | undefined>;
  const variables = ["macro", "variables", "exogenous"].flatMap((key) => lists[key] ?? []);
  return [...new Set(variables.map(({ source, name }) => source ?? name))];
}
