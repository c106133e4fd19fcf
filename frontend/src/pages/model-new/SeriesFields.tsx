/** The fields that a row for a variable and a row for a sector have in common. */

import { CloseButton, Select, Text, TextInput } from "@mantine/core";
import { useState } from "react";

import type { Schemas } from "../../api/client";
import { joined } from "../../lib/labels";
import { parts, transformationOf, TRANSFORMATIONS, transformed, type Variable } from "./variables";

export type Library = Schemas["SeriesBrief"][];
const METHODS = { mean: "Averaged", sum: "Added up", last: "Last value" };

export function AddSeries({
  label,
  library,
  onAdd,
}: {
  label: string;
  library: Library;
  onAdd: (name: string) => void;
}) {
  const [search, setSearch] = useState("");
  return (
    <Select
      aria-label={label}
      placeholder={label}
      maw={560}
      searchable
      searchValue={search}
      onSearchChange={setSearch}
      limit={200}
      nothingFoundMessage="No such series in the library"
      data={library.map(({ name, title }) => ({
        value: name,
        label: joined(name, title !== name && title),
      }))}
      value={null}
      onChange={(name) => name && onAdd(name)}
      onDropdownClose={() => setSearch("")}
    />
  );
}

export function unusedName(wanted: string, taken: Variable[]): string {
  let name = wanted;
  for (let number = 2; taken.some((each) => each.name === name); number++)
    name = `${wanted} ${number}`;
  return name;
}

interface Props<Each> {
  variable: Each;
  library: Library;
  onChange: (variable: Each) => void;
}

export function SourceCell<Each extends Variable>({ variable, library, onChange }: Props<Each>) {
  const source = variable.source ?? variable.name;
  const series = library.find(({ name }) => name === source);
  const { down, rest } = parts(variable);
  return (
    <>
      {source}
      <Text size="xs" c="dimmed">
        {series ? joined(series.unit, `${series.first} to ${series.last}`) : "Not in the library"}
      </Text>
      {down && (
        <Select
          size="xs"
          mt={4}
          w={210}
          aria-label={`How ${source} becomes ${down.to}`}
          data={Object.entries(METHODS).map(([value, label]) => ({
            value,
            label: `${label} to ${down.to}`,
          }))}
          value={down.method}
          onChange={(method) => onChange({ ...variable, steps: [{ ...down, method }, ...rest] })}
        />
      )}
    </>
  );
}

export function TransformationCell<Each extends Variable>({
  variable,
  onChange,
  choices = Object.keys(TRANSFORMATIONS),
}: Omit<Props<Each>, "library"> & { choices?: string[] }) {
  const current = transformationOf(variable);
  return (
    <Select
      size="xs"
      aria-label={`${variable.source ?? variable.name} is taken as`}
      miw={170}
      maxDropdownHeight={320}
      data={[...new Set([...choices, current])]}
      value={current}
      onChange={(next) => next && onChange(transformed(variable, next))}
    />
  );
}

/** The name is taken when she leaves the field, since other fields refer to it. */
export function NameCell<Each extends Variable>({
  variable,
  onChange,
}: Omit<Props<Each>, "library">) {
  const source = variable.source ?? variable.name;
  const rename = (name: string) =>
    name !== variable.name && onChange({ ...variable, source, name });
  return (
    <TextInput
      key={variable.name}
      size="xs"
      miw={150}
      maxLength={200}
      aria-label={`Name of ${source}`}
      defaultValue={variable.name}
      onBlur={(event) => rename(event.currentTarget.value.trim() || variable.name)}
    />
  );
}

export function RemoveCell({ variable, onRemove }: { variable: Variable; onRemove: () => void }) {
  return <CloseButton size="sm" aria-label={`Remove ${variable.name}`} onClick={onRemove} />;
}
