import { Autocomplete, Select } from "@mantine/core";

import type { Schemas } from "../../../api/client";
import type { Draft } from "./draft";

interface Props {
  mark: "event" | "competing";
  label: string;
  description: string;
  columns: Schemas["HistorySummary"]["columns"];
  draft: Draft;
  onChange: (draft: Draft) => void;
}

/** The column that marks an exit and, unless it is yes or no, the value that does. */
export function MarkFields({ mark, label, description, columns, draft, onChange }: Props) {
  const key = `${mark}_value` as const;
  const column = columns[draft[mark] ?? ""];
  const isYesOrNo =
    column?.type === "flag" ||
    (column?.distinct === 2 && column.lowest === 0 && column.highest === 1);
  return (
    <>
      <Select
        label={label}
        description={description}
        searchable
        clearable
        placeholder="None"
        data={Object.keys(columns).filter((name) => columns[name]?.type !== "date")}
        value={draft[mark] ?? null}
        onChange={(name) => onChange({ ...draft, [mark]: name ?? undefined, [key]: undefined })}
      />
      {column && (!isYesOrNo || draft[key]) && (
        <Autocomplete
          label={`${label} is marked by`}
          placeholder="Choose a value"
          data={column.examples}
          value={draft[key] ?? ""}
          onChange={(value) => onChange({ ...draft, [key]: value || undefined })}
        />
      )}
    </>
  );
}
