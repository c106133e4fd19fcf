import { CloseButton, Group, SegmentedControl, Select, Text } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { EditableGrid } from "../../components/EditableGrid";
import { Panel } from "../../components/Panel";
import { decimalsFor, fixed } from "../../lib/format";
import { columnOf, shockIn, shockValue, type TypedShock, withColumn } from "./shocks";

const GIVEN_AS = [
  { value: "level", label: "Values" },
  { value: "deviation", label: "Deviations" },
  { value: "change", label: "From the latest" },
];
const MODES = {
  imposed: "A fixed value overwrites the model's, and the lags carry it on to later periods.",
  conditional:
    "The model takes the fixed values as news: related variables move at once, and so do earlier periods.",
};

interface Props {
  paths: Schemas["Resolution"] | undefined;
  shocks: TypedShock[];
  mode: keyof typeof MODES;
  onChange: (shocks: TypedShock[]) => void;
  onMode: (mode: string) => void;
}

export function ShockGrid({ paths, shocks, mode, onChange, onMode }: Props) {
  const [periods, names] = [paths?.periods ?? [], Object.keys(paths?.variables ?? {})];
  const inGrid = names.map((name) => shockIn(shocks, name, periods));
  const columns = inGrid.map((shock) => columnOf(shock, periods));
  const basisOf = (name: string) => paths?.variables[name]?.basis;
  const edit = (cells: string[][]) =>
    onChange(
      names.reduce((next, name, at) => {
        const column = cells.map((row) => row[at] ?? "");
        return column.every((text, row) => text === columns[at]?.[row])
          ? next
          : withColumn(next, name, periods, column, { basis: basisOf(name) });
      }, shocks),
    );
  const worked = (row: number, at: number) => {
    const value = paths?.variables[names[at] ?? ""]?.fan.mean[row] ?? 0;
    return (inGrid[at]?.given_as ?? "level") === "level"
      ? fixed(value, Math.min(decimalsFor(value, 3), 4))
      : "";
  };
  return (
    <Panel
      title="Shocks"
      note="Type or paste from Excel, in each variable's own unit. Grey figures are the paths as they now stand. Deviations are from the path without shocks."
    >
      {paths && (
        <EditableGrid
          headers={names}
          rowLabels={periods}
          cells={periods.map((_, row) => columns.map((column) => column[row] ?? ""))}
          placeholder={worked}
          invalid={(text, _, at) =>
            text.trim() !== "" && Number.isNaN(shockValue(text, inGrid[at]?.basis))
          }
          onChange={edit}
          controls={names.map((name, at) => (
            <div key={name}>
              <Text size="xs" lh={1.25}>
                {basisOf(name)?.replace(/^\w+; /, "")}
              </Text>
              <Select
                size="xs"
                mt={4}
                fw={400}
                miw={104}
                aria-label={`${name} is given as`}
                data={GIVEN_AS}
                comboboxProps={{ width: 150 }}
                value={inGrid[at]?.given_as ?? "level"}
                onChange={(given) =>
                  onChange(
                    withColumn(shocks, name, periods, [], {
                      given_as: given as TypedShock["given_as"],
                    }),
                  )
                }
              />
            </div>
          ))}
        />
      )}
      {shocks
        .filter((shock) => !inGrid.includes(shock))
        .map((shock, at) => (
          <Group key={at} justify="space-between" wrap="nowrap">
            <Text size="sm">
              {shock.variable} from {shock.first ?? "the start"}, as {shock.given_as ?? "level"}:{" "}
              {shock.texts.join("; ")}
            </Text>
            <CloseButton
              size="sm"
              aria-label={`Remove this shock to ${shock.variable}`}
              onClick={() => onChange(shocks.filter((each) => each !== shock))}
            />
          </Group>
        ))}
      <SegmentedControl
        aria-label="How fixed values are read"
        data={[
          { value: "imposed", label: "Imposed" },
          { value: "conditional", label: "Conditional" },
        ]}
        value={mode}
        onChange={onMode}
      />
      <Text size="xs" c="dimmed">
        {MODES[mode]}
      </Text>
    </Panel>
  );
}
