import { Button, Checkbox, Select, SimpleGrid } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { Panel } from "../../components/Panel";
import type { Settle } from "../../components/ProblemAlert";
import { toggled } from "../../lib/url";

const SETTINGS = [
  ["dates", "The file's dates", { keep: "Keep them", shift: "Shift them to the start" }],
  ["gap", "Levels in a gap before it", { hold: "Hold the last", interpolate: "Interpolate" }],
  [
    "overlap",
    "Where it overlaps the history",
    { "keep-history": "Keep the history", "replace-history": "Replace the history" },
  ],
  ["longer_periods", "Values of longer periods", { averages: "Are averages" }],
] as const;

interface Props {
  path: Schemas["GivenPath"];
  matches: Schemas["ScenarioPreview"]["matches"];
  onChange: Settle;
}

export function PathPanel({ path, matches, onChange }: Props) {
  const matched = new Map<string, string | null>([
    ...Object.entries(matches).flatMap(
      ([variable, { sources = {}, direct, lacking = [] }]): [string, string | null][] =>
        direct
          ? [[variable, direct]]
          : [
              ...Object.entries(sources),
              ...lacking.map((source): [string, null] => [source, null]),
            ],
    ),
    ...Object.entries(path.columns ?? {}),
  ]);
  const growth = path.annualised_growth ?? [];
  const levels = new Set(
    Object.values(matches).flatMap(({ sources = {} }) => Object.keys(sources)),
  );
  const compounded = new Set(Object.values(matches).flatMap((match) => match.compounded ?? []));
  const remove = (
    <Button variant="subtle" size="compact-xs" onClick={() => onChange("path", undefined)}>
      Remove
    </Button>
  );
  return (
    <Panel
      title="Paths from a file"
      note="Which column continues each of the model's series. The model's own transformations are then applied."
      actions={remove}
    >
      {[...matched].map(([source, column]) => (
        <div key={source}>
          <Select
            size="xs"
            label={source}
            placeholder="None: the model fills it in"
            searchable
            clearable
            data={path.series.map(({ name }) => name)}
            value={column}
            onChange={(next) => onChange(`path.columns.${source}`, next)}
          />
          {column && levels.has(source) && (
            <Checkbox
              size="xs"
              mt={4}
              label="The column is its annualised growth, in per cent"
              checked={growth.includes(column) || compounded.has(source)}
              disabled={compounded.has(source) && !growth.includes(column)}
              onChange={() => onChange("path.annualised_growth", toggled(growth, column))}
            />
          )}
        </div>
      ))}
      <SimpleGrid cols={2} spacing="sm">
        {SETTINGS.map(([key, label, choices]) => (
          <Select
            key={key}
            size="xs"
            label={label}
            placeholder="Ask"
            data={Object.entries(choices).map(([value, label]) => ({ value, label }))}
            value={path[key] ?? null}
            onChange={(value) => onChange(`path.${key}`, value)}
          />
        ))}
      </SimpleGrid>
    </Panel>
  );
}
