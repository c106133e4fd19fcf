import { Button, Checkbox, Group, Select, SimpleGrid } from "@mantine/core";
import { useState } from "react";

import { api, byId, type Schemas } from "../../api/client";
import { useHistories } from "../../api/lists";
import { KeyFigures } from "../../components/KeyFigures";
import { Notices } from "../../components/Notices";
import { NumberField } from "../../components/NumberField";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { Sections } from "../../components/Sections";
import { TextLink } from "../../components/TextLink";
import { versionOption } from "../../lib/labels";
import { useUrlText } from "../../lib/url";
import { numberColumns, type Terms, useTerms } from "./duration/terms";
import { TermsFields } from "./duration/TermsFields";
import { ScoresDownload } from "./ScoresDownload";

interface Settings {
  horizon?: number;
  columns?: Record<string, string>;
  profit?: Terms;
}

export function ApplicantScoring({ model }: { model: Schemas["ModelView"] }) {
  const histories = useHistories().data?.items ?? [];
  const [id, setId] = useUrlText("applicants", model.history?.id ?? histories[0]?.id);
  const [settings, setSettings] = useState<Settings>({});
  const score = api.useMutation("post", "/api/v1/models/{id}/scores/applicants/report");
  const history = histories.find((each) => each.id === id);
  const numbers = numberColumns(history);
  const terms = useTerms(model, numbers);
  const change = (changes: Settings) => {
    setSettings({ ...settings, ...changes });
    score.reset();
  };
  const map = (name: string, column: string) =>
    change({ columns: { ...settings.columns, [name]: column } });
  const body = { ...settings, history_id: id } as Schemas["ApplicantScoreRequest"];
  const { content, spec } = model;
  const unit = spec.kind === "duration" && spec.time_unit;
  return (
    <>
      <Panel
        title="Score new applicants"
        note={
          <>
            Upload them under <TextLink to="/histories">Loan histories</TextLink>: a row each, with
            the model's covariates and no outcomes. The scores are not stored.
          </>
        }
      >
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <Select
            label="Applicants"
            searchable
            data={histories.map(versionOption)}
            value={id || null}
            onChange={(next) => {
              setId(next ?? id);
              change({ columns: {} });
            }}
          />
          {content && "horizon" in content && (
            <NumberField
              label={unit ? `Horizon, ${unit}` : "Horizon"}
              placeholder={String(content.horizon)}
              value={settings.horizon}
              onChange={(horizon) => change({ horizon })}
            />
          )}
          {Object.entries(settings.columns ?? {}).map(([name, column]) => (
            <Select
              key={name}
              label={`Column for ${name}`}
              searchable
              data={Object.keys(history?.summary.columns ?? {})}
              value={column}
              onChange={(next) => next && map(name, next)}
            />
          ))}
        </SimpleGrid>
        {model.kind === "duration" && (
          <Checkbox
            label="With expected profit"
            checked={Boolean(settings.profit)}
            onChange={(event) =>
              change({ profit: event.currentTarget.checked ? terms : undefined, columns: {} })
            }
          />
        )}
        {settings.profit && (
          <TermsFields
            model={model}
            columns={numbers}
            terms={settings.profit}
            onChange={(profit) => change({ profit })}
          />
        )}
        <Group gap="xs">
          <Button
            disabled={!id}
            loading={score.isPending}
            onClick={() => score.mutate({ ...byId(model.id), body })}
          >
            Score
          </Button>
          {score.data && <ScoresDownload model={model} label="Download each row" request={body} />}
        </Group>
        <ProblemAlert
          error={score.error}
          onSettle={(option, value) => map(option.slice("columns.".length), String(value))}
        />
      </Panel>
      {score.data && <KeyFigures figures={score.data.key_figures ?? []} />}
      <Notices warning notices={score.data?.warnings} />
      <Notices notices={score.data?.notices} />
      <Sections sections={score.data?.sections ?? []} />
    </>
  );
}
