import { Divider, Group, MultiSelect, Select, Text } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { Choice } from "../../components/Choice";
import { DataTable } from "../../components/DataTable";
import { NumberField } from "../../components/NumberField";
import { Panel } from "../../components/Panel";
import type { Settle } from "../../components/ProblemAlert";
import {
  AddSeries,
  type Library,
  NameCell,
  RemoveCell,
  SourceCell,
  TransformationCell,
  unusedName,
} from "./SeriesFields";

type Lagged = Schemas["LaggedVariable"];
const LAGS = [0, 1, 2, 3, 4, 6, 8, 12];

export function HazardMacroPanel({
  spec: { macro = [], forecast },
  library,
  onChange,
}: {
  spec: Schemas["HazardSpec"];
  library: Library;
  onChange: Settle;
}) {
  const taken = [...macro, ...(forecast ? [forecast.rate, ...(forecast.indicators ?? [])] : [])];
  const list = (option: string, label: string, variables: Lagged[]) => (
    <>
      <LaggedTable
        variables={variables}
        library={library}
        onChange={(next) => onChange(option, next)}
      />
      <AddSeries
        label={label}
        library={library}
        onAdd={(source) =>
          onChange(option, [...variables, { name: unusedName(source, taken), source }])
        }
      />
    </>
  );
  return (
    <Panel
      title="The economy"
      note="Optional. A model with macro terms can be run under scenarios."
    >
      {list("macro", "Add a macro variable", macro)}
      <Divider />
      <Group align="flex-start" gap="sm">
        <Select
          w={420}
          label="A sector's rate, to be forecast"
          description="Its forecast from its own past and lagged indicators enters the PD."
          placeholder="None"
          searchable
          clearable
          limit={200}
          data={library.map(({ name }) => name)}
          value={forecast ? (forecast.rate.source ?? forecast.rate.name) : null}
          onChange={(source) =>
            onChange(
              "forecast",
              source && { ...forecast, rate: { name: unusedName(source, macro), source } },
            )
          }
        />
        {forecast && (
          <>
            <NumberField
              whole
              w={120}
              label="Its own lags"
              value={forecast.own_lags ?? 1}
              onChange={(lags) => onChange("forecast.own_lags", lags)}
            />
            <Choice
              label="It is in"
              placeholder="As its unit says"
              choices={{ percent: "Per cent", fraction: "Fractions" }}
              value={forecast.rate_in}
              onChange={(unit) => onChange("forecast.rate_in", unit)}
            />
          </>
        )}
      </Group>
      {forecast && (
        <>
          <Text size="sm" fw={500}>
            Its indicators
          </Text>
          {list("forecast.indicators", "Add an indicator", forecast.indicators ?? [])}
        </>
      )}
    </Panel>
  );
}

function LaggedTable({
  variables,
  library,
  onChange,
}: {
  variables: Lagged[];
  library: Library;
  onChange: (variables: Lagged[]) => void;
}) {
  if (!variables.length) return null;
  const set = (at: number) => (next: Lagged) => onChange(variables.with(at, next));
  return (
    <DataTable
      rows={[...variables.entries()]}
      pageSize={30}
      columns={[
        {
          header: "Series",
          width: "32%",
          cell: ([at, each]) => <SourceCell variable={each} library={library} onChange={set(at)} />,
        },
        {
          header: "Taken as",
          cell: ([at, each]) => <TransformationCell variable={each} onChange={set(at)} />,
        },
        {
          header: "Name in the model",
          cell: ([at, each]) => <NameCell variable={each} onChange={set(at)} />,
        },
        {
          header: "Lags",
          cell: ([at, { lags = [1], ...each }]) => (
            <MultiSelect
              size="xs"
              aria-label={`Lags of ${each.name}`}
              data={[...new Set([...LAGS, ...lags])].map(String)}
              value={lags.map(String)}
              onChange={(next) => set(at)({ ...each, lags: next.map(Number) })}
            />
          ),
        },
        {
          header: "",
          cell: ([at, each]) => (
            <RemoveCell variable={each} onRemove={() => onChange(variables.toSpliced(at, 1))} />
          ),
        },
      ]}
    />
  );
}
