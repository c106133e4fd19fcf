import { Button, Group, Select, SimpleGrid, TextInput } from "@mantine/core";
import { useState } from "react";
import { useNavigate } from "react-router";

import { api, type Schemas } from "../../api/client";
import { useModels, usePortfolios } from "../../api/lists";
import { accuracyOf, AccuracyPanel, specOf } from "../../components/AccuracyPanel";
import { Loaded } from "../../components/Loaded";
import { NumberField } from "../../components/NumberField";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { TextLink } from "../../components/TextLink";
import { portfolioLabel } from "../../lib/labels";
import { useUrlText } from "../../lib/url";
import type { Assumptions } from "./AssumptionsPanel";
import { FitPanels, UNTIED, useFit } from "./FitPanels";
import { ScenarioField } from "./ScenarioField";

export function NewStressTestPage() {
  const [id] = useUrlText("copy");
  const original = api.useQuery(
    "get",
    "/api/v1/stress-tests/{id}",
    { params: { path: { id }, query: { result: false } } },
    { enabled: Boolean(id) },
  );
  return (
    <Page title="New stress test" parent={{ label: "Stress tests", to: "/stress-tests" }}>
      {id ? <Loaded query={original}>{(test) => <Form original={test} />}</Loaded> : <Form />}
    </Page>
  );
}

function Form({ original }: { original?: Schemas["StressTestBrief"] }) {
  const navigate = useNavigate();
  const portfolios = usePortfolios().data?.items ?? [];
  const models = useModels().data?.items.filter(({ headline }) => headline?.gives_losses) ?? [];
  const [portfolioId, setPortfolioId] = useUrlText(
    "portfolio",
    original?.portfolio.id ?? portfolios[0]?.id,
  );
  const [modelId, setModelId] = useUrlText("model", original?.model.id ?? models[0]?.id);
  const [scenarioIds, setScenarioIds] = useState(
    original?.scenarios.map(({ id }) => id ?? null) ?? [null],
  );
  const [name, setName] = useState("");
  const [assumptions, setAssumptions] = useState<Assumptions>(original?.spec ?? {});
  const [accuracy, setAccuracy] = useState(() => accuracyOf(original?.spec));
  const [mistake, setMistake] = useState<unknown>(null);
  const fit = useFit(
    modelId,
    portfolios.filter(({ id }) => id === portfolioId),
    assumptions,
  );
  const { match, hasEconomy } = fit;
  // What was set for one model or portfolio may not apply to the next.
  const choose = (set: (id: string) => void) => (id: string | null) => {
    if (id) set(id);
    setAssumptions({ ...assumptions, ...UNTIED });
  };
  const start = api.useMutation("post", "/api/v1/stress-tests", {
    onSuccess: ({ id }) => navigate(`/stress-tests/${id}`),
  });

  const submit = () => {
    setMistake(null);
    try {
      const chosen = {
        portfolio_id: portfolioId,
        model_id: modelId,
        scenario_ids: hasEconomy ? scenarioIds : [null],
      };
      const settings = {
        ...assumptions,
        draws: null,
        precision: null,
        ...specOf(accuracy),
        sectors: match.chosen,
      };
      start.mutate({ body: { ...settings, ...chosen, name: name.trim() || undefined } });
    } catch (error) {
      setMistake(error);
    }
  };
  return (
    <>
      <Panel title="What to run">
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <Select
            label="Portfolio"
            searchable
            data={portfolios.map((each) => ({ value: each.id, label: portfolioLabel(each) }))}
            value={portfolioId || null}
            onChange={choose(setPortfolioId)}
            description={
              !portfolios.length && <TextLink to="/portfolios">Upload one first.</TextLink>
            }
          />
          <Select
            label="Model"
            searchable
            data={models.map(({ id, name }) => ({ value: id, label: name }))}
            value={modelId || null}
            onChange={choose(setModelId)}
            description={!models.length && <TextLink to="/models/new">Fit one first.</TextLink>}
          />
          <NumberField
            whole
            label="Horizon, in the model's periods"
            placeholder="As far as a scenario goes"
            description="Left empty, at least a year."
            value={assumptions.horizon}
            onChange={(horizon) => setAssumptions({ ...assumptions, horizon })}
          />
          <TextInput
            label="Name of the test"
            maxLength={200}
            placeholder="Left empty, its scenarios"
            value={name}
            onChange={(event) => setName(event.currentTarget.value)}
          />
        </SimpleGrid>
        <ScenarioField
          value={scenarioIds}
          used={original?.scenarios}
          hasEconomy={hasEconomy}
          note="The others are measured against the first."
          onChange={setScenarioIds}
        />
      </Panel>
      <FitPanels fit={fit} studies assumptions={assumptions} onChange={setAssumptions} />
      <AccuracyPanel form={accuracy} onChange={setAccuracy} />
      <ProblemAlert error={mistake ?? start.error} />
      <Group>
        <Button
          loading={start.isPending}
          disabled={!match.complete || !scenarioIds.length}
          onClick={submit}
        >
          Run
        </Button>
        {match.open > 0 && "Say which of the model's sectors each of the portfolio's follows."}
      </Group>
    </>
  );
}
