import { Button, Group, Select, SimpleGrid, TextInput } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";

import { api, byId, client, type Schemas } from "../../api/client";
import { dataOf } from "../../api/jobs";
import { usePortfolios } from "../../api/lists";
import { Notices } from "../../components/Notices";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { Sections } from "../../components/Sections";
import { saveFile } from "../../lib/download";
import { portfolioLabel } from "../../lib/labels";
import { useUrlText } from "../../lib/url";
import { ScoringFields } from "../stress-new/ScoringFields";

export function Scoring({ model }: { model: Schemas["ModelView"] }) {
  const portfolios = usePortfolios().data?.items ?? [];
  const [id, setId] = useUrlText("portfolio", portfolios[0]?.id);
  const [settings, setSettings] = useState<Omit<Schemas["ScoreRequest"], "portfolio_id">>({});
  const score = api.useMutation("post", "/api/v1/models/{id}/scores/report");
  const download = useMutation({
    mutationFn: async (body: Schemas["ScoreRequest"]) => {
      const params = { path: { id: model.id }, query: { format: "csv" as const } };
      saveFile(
        `${model.name} scores.csv`,
        dataOf(await client.POST("/api/v1/models/{id}/scores", { params, body, parseAs: "blob" })),
      );
    },
  });
  const change = (next: typeof settings) => {
    setSettings(next);
    score.reset();
  };
  const body = { ...settings, portfolio_id: id };
  return (
    <>
      <Panel
        title="Score a portfolio"
        note="Gives each row its PD for the coming periods, and for a year. Nothing is stored."
      >
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <Select
            label="Portfolio"
            searchable
            data={portfolios.map((each) => ({ value: each.id, label: portfolioLabel(each) }))}
            value={id || null}
            onChange={(next) => {
              setId(next ?? "");
              change({ ...settings, columns: {} });
            }}
          />
          <TextInput
            label="First period"
            placeholder="Just after those fitted"
            value={settings.start ?? ""}
            onChange={(event) =>
              change({ ...settings, start: event.currentTarget.value.trim() || undefined })
            }
          />
          <ScoringFields
            model={model}
            offered={portfolios.find((each) => each.id === id)?.summary.columns ?? []}
            settings={settings}
            onChange={change}
          />
        </SimpleGrid>
        <Group gap="xs">
          <Button
            disabled={!id}
            loading={score.isPending}
            onClick={() => score.mutate({ ...byId(model.id), body })}
          >
            Score
          </Button>
          {score.data && (
            <Button
              variant="default"
              loading={download.isPending}
              onClick={() => download.mutate(body)}
            >
              Download each row's PD
            </Button>
          )}
        </Group>
        <ProblemAlert
          error={score.error ?? download.error}
          onSettle={(option, value) =>
            change(
              option.startsWith("columns.")
                ? {
                    ...settings,
                    columns: {
                      ...settings.columns,
                      [option.slice("columns.".length)]: String(value),
                    },
                  }
                : { ...settings, [option]: value },
            )
          }
        />
      </Panel>
      <Notices warning notices={score.data?.warnings} />
      <Sections sections={score.data?.sections ?? []} />
      <Notices notices={score.data?.notices} />
    </>
  );
}
