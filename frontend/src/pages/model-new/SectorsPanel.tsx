import { Divider, MultiSelect, type MultiSelectProps, Select, SimpleGrid } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { DataTable } from "../../components/DataTable";
import { NumberField } from "../../components/NumberField";
import { Panel } from "../../components/Panel";
import type { Settle } from "../../components/ProblemAlert";
import { commonRegressors, type MacroDraft } from "./macroDraft";
import {
  AddSeries,
  type Library,
  NameCell,
  RemoveCell,
  SourceCell,
  unusedName,
} from "./SeriesFields";
import { parts } from "./variables";

type Regressors = Schemas["Regressor"][];
const LAGS = [0, 1, 2, 3, 4];
const BASIS = [
  ["rate_in", "The rates are in", { percent: "Per cent", fraction: "Fractions" }],
  ["over", "They are", { period: "For the period itself", annualised: "Annualised" }],
  [
    "measure",
    "They measure",
    { default: "New defaults", loss: "Net losses, LGD included", arrears: "The stock of arrears" },
  ],
] as const;
const GAPS = [
  { value: "hold", label: "Start from the last ones" },
  { value: "project", label: "Project them through the gap" },
];

export function SectorsPanel({
  draft,
  library,
  onChange,
}: {
  draft: MacroDraft;
  library: Library;
  onChange: Settle;
}) {
  const { rates } = draft;
  const names = [...draft.macro, ...(draft.exogenous ?? [])].map(({ name }) => name);
  const set =
    (at: number, field = "") =>
    (value: unknown) =>
      onChange(`rates.${at}${field}`, value ?? undefined);
  return (
    <Panel
      title="Sectors"
      note="Name each as the portfolios do. Its rate is explained by its own past and the macro variables that you choose."
    >
      {rates.length > 0 && (
        <DataTable
          rows={[...rates.entries()]}
          pageSize={100}
          columns={[
            {
              header: "Rate, or count of defaults",
              width: "24%",
              cell: ([at, each]) => (
                <SourceCell variable={each} library={library} onChange={set(at)} />
              ),
            },
            {
              header: "Name of the sector",
              cell: ([at, each]) => <NameCell variable={each} onChange={set(at)} />,
            },
            {
              header: "For a count: the firms",
              cell: ([at, each]) => (
                <Select
                  size="xs"
                  miw={130}
                  aria-label={`Firms of ${each.name}`}
                  placeholder="It is a rate"
                  searchable
                  clearable
                  limit={200}
                  data={library.map(({ name }) => name)}
                  value={each.firms ?? null}
                  onChange={(firms) => set(at)({ ...each, firms, steps: parts(each).rest })}
                />
              ),
            },
            {
              header: "Its own regressors",
              width: "34%",
              cell: ([at, each]) => (
                <RegressorSelect
                  size="xs"
                  miw={200}
                  aria-label={`Regressors of ${each.name}`}
                  placeholder={each.regressors ? "" : "The common ones"}
                  names={names}
                  regressors={each.regressors ?? []}
                  onPick={(own) => set(at, ".regressors")(own.length ? own : undefined)}
                />
              ),
            },
            {
              header: "",
              cell: ([at, each]) => (
                <RemoveCell
                  variable={each}
                  onRemove={() => onChange("rates", rates.toSpliced(at, 1))}
                />
              ),
            },
          ]}
        />
      )}
      <AddSeries
        label="Add a sector's series"
        library={library}
        onAdd={(source) =>
          onChange("rates", [...rates, { name: unusedName(source, rates), source }])
        }
      />
      <Divider />
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
        <div style={{ gridColumn: "span 2" }}>
          <RegressorSelect
            label="Common regressors"
            names={names}
            regressors={commonRegressors(draft)}
            onPick={(common) => onChange("regressors", common)}
          />
        </div>
        <NumberField
          whole
          label="Lags of the rate itself"
          value={draft.own_lags}
          onChange={(lags) => onChange("own_lags", lags)}
        />
        <Select
          label="If rates end before a scenario"
          data={GAPS}
          value={draft.rates_gap ?? "hold"}
          onChange={(gap) => onChange("rates_gap", gap)}
        />
        {BASIS.map(([key, label, choices]) => (
          <Select
            key={key}
            label={label}
            placeholder="As their unit says"
            clearable
            data={Object.entries(choices).map(([value, label]) => ({ value, label }))}
            value={draft.basis?.[key] ?? null}
            onChange={(value) => onChange(`basis.${key}`, value ?? undefined)}
          />
        ))}
        <NumberField
          label="Floor, in the rates' unit"
          placeholder="Only where a rate is 0 or less"
          value={draft.floor}
          onChange={(floor) => onChange("floor", floor)}
        />
      </SimpleGrid>
    </Panel>
  );
}

interface SelectProps extends MultiSelectProps {
  names: string[];
  regressors: Regressors;
  onPick: (regressors: Regressors) => void;
}

function RegressorSelect({ names, regressors, onPick, ...input }: SelectProps) {
  const term = (name: string, lag: number) => ({
    value: `${lag} ${name}`,
    label: lag ? `${name}, lag ${lag}` : name,
    name,
    lag,
  });
  const picked = regressors.flatMap(({ variable, lags = [0] }) =>
    lags.map((lag) => term(variable, lag)),
  );
  const terms = [
    ...new Map(
      [...names.flatMap((name) => LAGS.map((lag) => term(name, lag))), ...picked].map((each) => [
        each.value,
        each,
      ]),
    ).values(),
  ];
  const pick = (values: string[]) => {
    const chosen = terms.filter(({ value }) => values.includes(value));
    onPick(
      [...new Set(chosen.map(({ name }) => name))].map((variable) => ({
        variable,
        lags: chosen.flatMap(({ name, lag }) => (name === variable ? lag : [])),
      })),
    );
  };
  return (
    <MultiSelect
      {...input}
      searchable
      hidePickedOptions
      data={terms.map(({ value, label }) => ({ value, label }))}
      value={picked.map(({ value }) => value)}
      onChange={pick}
    />
  );
}
