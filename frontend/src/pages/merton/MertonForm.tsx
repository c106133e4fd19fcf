import { Button, Checkbox, Group, NumberInput, Select, SimpleGrid } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import { type ReactNode, useState } from "react";

import type { Schemas } from "../../api/client";
import { Choice } from "../../components/Choice";
import { NumberField } from "../../components/NumberField";
import { Panel } from "../../components/Panel";
import { COLUMN_LABELS, debtRoles, type Draft, type Role } from "./draft";

const UNITS = { percent: "Per cent", fraction: "Fractions" };
const PER = { year: "A year", month: "A month", week: "A week", day: "A trading day" };
const FREQUENCIES = {
  monthly: "Monthly",
  quarterly: "Quarterly",
  "half-yearly": "Half-yearly",
  annual: "Annual",
};
const STATISTICS = { median: "Median", mean: "Mean", "debt-weighted": "Debt-weighted" };
type Statistic = keyof typeof STATISTICS;
const ALL = Object.keys(STATISTICS) as Statistic[];
const GRID = { cols: { base: 2, md: 5 }, spacing: "sm" };

interface Props {
  history: Schemas["HistoryView"];
  picker: ReactNode;
  draft: Draft;
  onChange: (draft: Draft) => void;
}

export function MertonForm({ history, picker, draft, onChange }: Props) {
  const [open, { toggle }] = useDisclosure();
  const set = (changes: Partial<Draft>) => onChange({ ...draft, ...changes });
  const { columns = {}, statistics = ALL } = draft;
  const all = Object.keys(history.summary.columns);
  const numbers = all.filter((name) => history.summary.columns[name]?.type === "number");
  const column = (role: Role) => (
    <Select
      key={role}
      label={COLUMN_LABELS[role]}
      placeholder="Choose"
      searchable
      data={role === "firm" || role === "period" ? all : numbers}
      value={columns[role] ?? null}
      onChange={(name) =>
        set({
          columns: { ...columns, [role]: name },
          // An answer about one column says nothing of another.
          ...(role === "volatility" && { volatility_in: null, volatility_per: null }),
        })
      }
    />
  );
  const more = (
    <Button variant="subtle" size="compact-xs" aria-expanded={open} onClick={toggle}>
      {open ? "Fewer choices" : "Units, horizon and more"}
    </Button>
  );
  return (
    <Panel title="The firms" note="Equity and debt must be in the same money." actions={more}>
      <SimpleGrid {...GRID}>
        {picker}
        {(["firm", "period", "equity", "volatility"] as const).map(column)}
        <Choice
          label="Default barrier"
          choices={{ parts: "From two kinds of debt", one: "One column" }}
          value={draft.oneBarrier ? "one" : "parts"}
          onChange={(way) => set({ oneBarrier: way === "one" })}
        />
        {debtRoles(draft).map(column)}
        <Select
          label="Risk-free rate"
          placeholder="One number"
          clearable
          data={numbers}
          value={columns.rate ?? null}
          onChange={(rate) => set({ columns: { ...columns, rate }, rate_in: null })}
        />
        {!columns.rate && <RateField rate={draft.rate} onChange={(rate) => set({ rate })} />}
        <Select
          label="Group by"
          placeholder="No groups"
          clearable
          data={all}
          value={columns.group ?? null}
          onChange={(group) => set({ columns: { ...columns, group } })}
        />
      </SimpleGrid>
      {open && (
        <SimpleGrid {...GRID}>
          <Choice
            label="Volatility is in"
            placeholder="By the evidence"
            clearable
            choices={UNITS}
            value={draft.volatility_in}
            onChange={(volatility_in) => set({ volatility_in })}
          />
          <Choice
            label="Volatility is over"
            placeholder="A year, unless in doubt"
            clearable
            choices={PER}
            value={draft.volatility_per}
            onChange={(volatility_per) => set({ volatility_per })}
          />
          {columns.rate && (
            <Choice
              label="The rate is in"
              placeholder="By the evidence"
              clearable
              choices={UNITS}
              value={draft.rate_in}
              onChange={(rate_in) => set({ rate_in })}
            />
          )}
          <NumberField
            label="Horizon, years"
            placeholder="1"
            value={draft.horizon}
            onChange={(horizon) => set({ horizon })}
          />
          {!draft.oneBarrier && (
            <NumberField
              label="Long-term debt's weight"
              placeholder="0.5"
              value={draft.long_term_share}
              onChange={(long_term_share) => set({ long_term_share })}
            />
          )}
          <Choice
            label="Frequency"
            placeholder="As in the table"
            clearable
            choices={FREQUENCIES}
            value={draft.frequency}
            onChange={(frequency) => set({ frequency })}
          />
          <NumberField
            label="Floor on a firm's PD, %"
            placeholder="None"
            value={draft.floor_percent}
            onChange={(floor_percent) => set({ floor_percent })}
          />
        </SimpleGrid>
      )}
      <Group gap="lg" role="group" aria-label="Statistics">
        {ALL.map((each) => (
          <Checkbox
            key={each}
            label={STATISTICS[each]}
            checked={statistics.includes(each)}
            onChange={() =>
              set({ statistics: ALL.filter((one) => statistics.includes(one) !== (one === each)) })
            }
          />
        ))}
        <Checkbox
          ml="auto"
          label="Only firms that are in every period"
          checked={draft.balanced ?? false}
          onChange={(event) => set({ balanced: event.currentTarget.checked })}
        />
      </Group>
    </Panel>
  );
}

/** Unlike the dashboard's other numbers, it may be negative. */
function RateField(props: { rate: Draft["rate"]; onChange: (rate: number | null) => void }) {
  const [typed, setTyped] = useState<string | number>(props.rate ?? "");
  return (
    <NumberInput
      label="Rate, % a year"
      hideControls
      value={typed}
      onChange={(next) => {
        setTyped(next);
        props.onChange(next === "" || Number.isNaN(Number(next)) ? null : Number(next));
      }}
    />
  );
}
