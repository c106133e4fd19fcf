import { Button, Group, Select, SimpleGrid, TextInput } from "@mantine/core";
import { useState } from "react";

import { api, byId, type Schemas } from "../../api/client";
import { usePortfolios } from "../../api/lists";
import { Empty } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { TextLink } from "../../components/TextLink";
import { portfolioLabel } from "../../lib/labels";
import { useUrlText } from "../../lib/url";
import { accuracyOf, AccuracyPanel, specOf } from "../../components/AccuracyPanel";
import { correlationsOf, modelOf, pairsOf } from "./correlations";
import { CorrelationsPanel } from "./CorrelationsPanel";
import { useStartRun } from "./useStartRun";

export function NewRunPage() {
  const [copyOf] = useUrlText("copy");
  const original = api.useQuery("get", "/api/v1/simulations/{id}", byId(copyOf), {
    enabled: Boolean(copyOf),
  });
  return (
    <Page
      title="New run"
      parent={{ label: "Runs", to: "/runs" }}
      lead="One year's losses under a factor model."
    >
      <Loaded query={usePortfolios()}>
        {({ items: [newest, ...others] }) => {
          if (!newest)
            return (
              <Empty title="There is no portfolio to run">
                <TextLink to="/portfolios">Upload one first.</TextLink>
              </Empty>
            );
          const form = (run?: Schemas["SimulationView"]) => (
            <Form
              portfolios={[newest, ...others]}
              first={run?.portfolio_id ?? newest.id}
              spec={run?.spec}
            />
          );
          return copyOf ? <Loaded query={original}>{form}</Loaded> : form();
        }}
      </Loaded>
    </Page>
  );
}

interface Props {
  portfolios: Schemas["PortfolioView"][];
  first: string;
  spec?: Schemas["SimulationSpec"];
}

function Form({ portfolios, first, spec }: Props) {
  const [id, setId] = useUrlText("portfolio", first);
  const [name, setName] = useState("");
  const [correlations, setCorrelations] = useState(() => correlationsOf(spec?.model));
  const [accuracy, setAccuracy] = useState(() => accuracyOf(spec));
  const [mistake, setMistake] = useState<unknown>(null);
  const [repaired, setRepaired] = useState(false);
  const start = useStartRun();
  const bySector = api.useQuery("get", "/api/v1/portfolios/{id}/breakdown", {
    params: { path: { id }, query: { by: "sector" } },
  });
  const sectors = bySector.data?.rest
    ? null
    : (bySector.data?.groups.map(({ label }) => label).sort() ?? []);

  const submit = () => {
    setMistake(null);
    try {
      start.mutate({
        body: {
          portfolio_id: id,
          name: name.trim() || undefined,
          model: modelOf(correlations, sectors ?? []),
          ...specOf(accuracy),
        },
      });
    } catch (error) {
      setMistake(error);
    }
  };
  const takeNearest = (_: string, matrix: unknown) => {
    setCorrelations({ ...correlations, pairs: pairsOf(sectors ?? [], matrix as number[][]) });
    setRepaired(true);
    start.reset();
  };
  return (
    <>
      <Panel title="What to run">
        <SimpleGrid cols={2} spacing="sm">
          <Select
            label="Portfolio"
            searchable
            data={portfolios.map((each) => ({ value: each.id, label: portfolioLabel(each) }))}
            value={id}
            onChange={(next) => next && setId(next)}
          />
          <TextInput
            label="Name of the run"
            maxLength={200}
            placeholder="Left empty, it describes the model"
            value={name}
            onChange={(event) => setName(event.currentTarget.value)}
          />
        </SimpleGrid>
      </Panel>
      <CorrelationsPanel
        form={correlations}
        sectors={sectors}
        onChange={(next) => {
          setCorrelations(next);
          setRepaired(false);
        }}
      />
      <AccuracyPanel form={accuracy} onChange={setAccuracy} />
      <ProblemAlert error={mistake ?? start.error ?? bySector.error} onSettle={takeNearest} />
      {repaired && (
        <Notices
          notices={["The grid now holds the nearest valid matrix. Look it over, then press Run."]}
        />
      )}
      <Group>
        <Button loading={start.isPending} disabled={!bySector.data} onClick={submit}>
          Run
        </Button>
      </Group>
    </>
  );
}
