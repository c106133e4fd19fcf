import { Button, Grid, Select, SimpleGrid, Stack, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { useState } from "react";
import { useNavigate } from "react-router";

import { api, byId, client, refetchAll, type Schemas, useMayChange } from "../../api/client";
import { useModels, useScenarios } from "../../api/lists";
import { GeneratedBadge } from "../../components/Badges";
import { DeleteButton } from "../../components/DeleteButton";
import { DownloadMenu } from "../../components/DownloadMenu";
import { NothingYet } from "../../components/Empty";
import { LgdFields } from "../../components/LgdFields";
import { Notices } from "../../components/Notices";
import { NumberField } from "../../components/NumberField";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { Sections } from "../../components/Sections";
import { TextLink } from "../../components/TextLink";
import { dateTime } from "../../lib/format";
import { withPath } from "../../lib/paths";
import { useUrlText } from "../../lib/url";
import { HistoryPanel } from "./HistoryPanel";
import { PathPanel } from "./PathPanel";
import { ShockGrid } from "./ShockGrid";
import { shocksOf, type TypedShock, typedShocks } from "./shocks";

type Scenario = Schemas["Scenario"];
const USUAL_HORIZON = 12;

interface Props {
  original: Scenario;
  saved?: Schemas["ScenarioView"];
  notices?: string[];
}

export function ScenarioEditor({ original, saved, notices: fromFile }: Props) {
  const navigate = useNavigate();
  const [notices] = useState(fromFile);
  const [draft, setDraft] = useState(original);
  const [shocks, setShocks] = useState(() => typedShocks(original.shocks));
  const [horizon, setHorizon] = useState<number | undefined>(
    original.path ? undefined : USUAL_HORIZON,
  );
  const models = useModels().data?.items.filter(({ headline }) => headline?.has_economy);
  const [modelId, setModelId] = useUrlText("model", models?.[0]?.id);
  const { scenario, mistake } = assembled(draft, shocks);
  const { preview, error } = usePreview(modelId, scenario, horizon);
  const name = draft.name?.trim() ?? "";
  const namesake = useScenarios().data?.find((each) => each.name === name);
  const save = api.useMutation("post", "/api/v1/scenarios", {
    onSuccess: ({ id }) =>
      refetchAll().then(() =>
        navigate(`/scenarios/${id}${window.location.search}`, { replace: !saved }),
      ),
  });
  const set = (option: string, value: unknown) => {
    // A series' name may hold a point, so it is not split like the rest of the option.
    const source = /^path\.columns\.(.*)/s.exec(option)?.[1];
    if (option.startsWith("shocks.")) setShocks(withPath({ shocks }, option, value).shocks);
    else if (source)
      setDraft(withPath(draft, "path.columns", { ...draft.path?.columns, [source]: value }));
    else setDraft(withPath(draft, option, value));
  };
  const unchanged =
    saved &&
    JSON.stringify(scenario) ===
      JSON.stringify(assembled(original, typedShocks(original.shocks)).scenario);
  const mayChange = useMayChange();

  return (
    <Page
      title={saved?.name ?? "New scenario"}
      parent={{ label: "Scenarios", to: "/scenarios" }}
      badges={saved && <GeneratedBadge of={saved} />}
      actions={
        <>
          {saved && <Versions saved={saved} />}
          {saved && (
            <DeleteButton
              what={`version ${saved.version} of ${saved.name}`}
              remove={() => client.DELETE("/api/v1/scenarios/{id}", byId(saved.id))}
              onDeleted={() => void navigate("/scenarios")}
            />
          )}
          {saved && (
            <DownloadMenu files={{ "Scenario as JSON": `/scenarios/${saved.id}/export` }} />
          )}
          {mayChange && (
            <Button
              disabled={!name || !scenario || unchanged}
              loading={save.isPending}
              onClick={() => scenario && save.mutate({ body: scenario })}
            >
              {namesake
                ? `Save as version ${namesake.version + 1}`
                : saved
                  ? "Save as a copy"
                  : "Save scenario"}
            </Button>
          )}
        </>
      }
    >
      <ProblemAlert error={save.error} />
      <Panel>
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <TextInput
            label="Name"
            required
            maxLength={200}
            value={draft.name}
            onChange={(event) => set("name", event.currentTarget.value)}
            description={saved && "Another name makes a copy."}
          />
          <TextInput
            label="Description"
            maxLength={5000}
            value={draft.description ?? ""}
            onChange={(event) => set("description", event.currentTarget.value)}
          />
          <Select
            label="Shown under the model"
            data={models?.map(({ id, name }) => ({ value: id, label: name }))}
            value={modelId || null}
            onChange={(id) => id && setModelId(id)}
          />
          <NumberField
            whole
            label="Periods shown"
            placeholder="As far as it goes"
            value={horizon}
            onChange={setHorizon}
          />
        </SimpleGrid>
      </Panel>
      <ProblemAlert
        error={mistake ?? error}
        title="The paths cannot be worked out"
        onSettle={set}
      />
      {models?.length === 0 && (
        <NothingYet title="There is no model to show it under">
          <TextLink to="/models/new">Fit a model</TextLink> to see and edit the paths.
        </NothingYet>
      )}
      <Grid>
        <Grid.Col span={{ base: 12, md: 5 }}>
          <Stack>
            {draft.path && (
              <PathPanel path={draft.path} matches={preview?.matches ?? {}} onChange={set} />
            )}
            <ShockGrid
              paths={preview?.paths}
              shocks={shocks}
              mode={draft.mode ?? "imposed"}
              onChange={setShocks}
              onMode={(mode) => set("mode", mode)}
            />
            <HistoryPanel
              scenario={draft}
              variables={Object.keys(preview?.paths.variables ?? {})}
              onChange={set}
            />
            <Panel title="LGD" note="It replaces the portfolio's under this scenario.">
              <LgdFields
                sectors={Object.keys(preview?.paths.sectors ?? {})}
                value={draft.lgd}
                onChange={(lgd) => set("lgd", lgd)}
              />
            </Panel>
          </Stack>
        </Grid.Col>
        <Grid.Col span={{ base: 12, md: 7 }} opacity={mistake || error ? 0.35 : 1}>
          <Stack>
            <Notices warning notices={preview?.report.warnings} />
            <Sections sections={preview?.report.sections ?? []} />
            <Notices notices={[...(notices ?? []), ...(preview?.report.notices ?? [])]} />
          </Stack>
        </Grid.Col>
      </Grid>
    </Page>
  );
}

function assembled(
  draft: Scenario,
  shocks: TypedShock[],
): { scenario?: Scenario; mistake?: unknown } {
  try {
    return {
      scenario: { ...draft, name: draft.name?.trim() || "This scenario", shocks: shocksOf(shocks) },
    };
  } catch (mistake) {
    return { mistake };
  }
}

/** The last preview that could be worked out stays, so that the grid keeps its rows. */
function usePreview(model_id: string, scenario: Scenario | undefined, horizon: number | undefined) {
  const [settled] = useDebouncedValue(JSON.stringify({ model_id, scenario, horizon }), 200);
  const body = JSON.parse(settled) as Schemas["PreviewRequest"];
  const { data, error } = api.useQuery(
    "post",
    "/api/v1/scenarios/preview",
    { body },
    { enabled: Boolean(body.model_id && body.scenario), gcTime: 0 },
  );
  const [last, setLast] = useState(data);
  if (data && data !== last) setLast(data);
  return { preview: data ?? last, error };
}

function Versions({ saved }: { saved: Schemas["ScenarioView"] }) {
  const navigate = useNavigate();
  if (saved.versions.length < 2) return null;
  const data = saved.versions.map(({ id, version, created_at }) => ({
    value: id,
    label: `Version ${version}, ${dateTime(created_at)}`,
  }));
  return (
    <Select
      aria-label="Version"
      w={250}
      data={data}
      value={saved.id}
      onChange={(id) => void navigate(`/scenarios/${id}${window.location.search}`)}
    />
  );
}
