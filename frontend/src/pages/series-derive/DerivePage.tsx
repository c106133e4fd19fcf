import { Button, Grid, Group, Select, Stack, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { useState } from "react";
import { useNavigate } from "react-router";

import { api, byId, type Schemas } from "../../api/client";
import { useSeriesList } from "../../api/lists";
import { ChartPanel } from "../../components/ChartPanel";
import { Empty } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { counted, words } from "../../lib/format";
import { joined } from "../../lib/labels";
import { withPath } from "../../lib/paths";
import { useUrlText } from "../../lib/url";
import { completeSteps, type Step, StepsForm } from "./StepsForm";

export function DerivePage() {
  const [copyOf] = useUrlText("copy");
  const original = api.useQuery("get", "/api/v1/series/{id}", byId(copyOf), {
    enabled: Boolean(copyOf),
  });
  return (
    <Page
      title="Derive a series"
      parent={{ label: "Series", to: "/series" }}
      lead="The recipe is kept, and can be followed again when its inputs get new versions."
    >
      <Loaded query={api.useQuery("get", "/api/v1/series/derived/steps")}>
        {(forms) =>
          copyOf ? (
            <Loaded query={original}>
              {(series) => <Derive forms={forms} original={series} />}
            </Loaded>
          ) : (
            <Derive forms={forms} />
          )
        }
      </Loaded>
    </Page>
  );
}

function Derive({
  forms,
  original,
}: {
  forms: Schemas["Form"][];
  original?: Schemas["SeriesView"];
}) {
  const navigate = useNavigate();
  const [source, setSource] = useUrlText("source", original?.recipe?.source);
  const [name, setName] = useState(original?.name ?? "");
  const [steps, setSteps] = useState<Step[]>(original?.recipe?.steps ?? [{}]);
  const names = useSeriesList().data?.items.map((series) => series.name) ?? [];
  const complete = completeSteps(forms, steps);
  const recipe = source && complete ? { source, steps: complete } : null;
  const [settled] = useDebouncedValue(JSON.stringify(recipe), 200);
  const preview = api.useQuery(
    "post",
    "/api/v1/series/derived/preview",
    { body: JSON.parse(settled) },
    { enabled: settled !== "null", placeholderData: (previous) => previous },
  );
  const save = api.useMutation("post", "/api/v1/series/derived", {
    onSuccess: ({ id }) => navigate(`/series/${id}`),
  });
  const suggested =
    source && complete
      ? `${source}, ${steps.map(({ kind }) => words(kind ?? "").toLowerCase()).join(", ")}`
      : "";
  const shown = recipe && preview.data;

  return (
    <Grid>
      <Grid.Col span={{ base: 12, md: 5 }}>
        <Stack>
          <Panel>
            <Select
              label="Start from"
              searchable
              placeholder="Choose a series"
              nothingFoundMessage="No such series in the library"
              data={names}
              value={source || null}
              onChange={(next) => setSource(next ?? "")}
              description="For a default rate, start from the count of bankruptcies."
            />
          </Panel>
          <StepsForm forms={forms} steps={steps} seriesNames={names} onChange={setSteps} />
        </Stack>
      </Grid.Col>
      <Grid.Col span={{ base: 12, md: 7 }}>
        <Stack pos="sticky" top={16}>
          {recipe && (
            <ProblemAlert
              error={preview.error}
              onSettle={(option, value) => setSteps(withPath({ steps }, option, value).steps)}
            />
          )}
          {shown ? (
            <ChartPanel
              title="Result"
              note={joined(
                words(shown.frequency),
                shown.unit ?? "No unit",
                counted(shown.observations, "value"),
              )}
              chart={shown.chart}
              height={300}
            >
              <Notices notices={shown.notices} />
            </ChartPanel>
          ) : (
            !preview.error && (
              <Panel>
                <Empty title="The result shows here">Choose a series and what to do with it.</Empty>
              </Panel>
            )
          )}
          <Panel>
            <Group align="flex-end" wrap="nowrap">
              <TextInput
                flex={1}
                label="Name"
                className="prefilled"
                maxLength={200}
                placeholder={suggested}
                value={name}
                onChange={(event) => setName(event.currentTarget.value)}
              />
              <Button
                disabled={!shown}
                loading={save.isPending}
                onClick={() =>
                  recipe && save.mutate({ body: { name: name.trim() || suggested, recipe } })
                }
              >
                Save series
              </Button>
            </Group>
            <ProblemAlert error={save.error} />
          </Panel>
        </Stack>
      </Grid.Col>
    </Grid>
  );
}
