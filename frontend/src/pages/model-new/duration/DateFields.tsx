import { Select, TextInput } from "@mantine/core";

import type { Draft } from "./draft";

interface Props {
  /** Those that hold dates. */
  columns: string[];
  draft: Draft;
  onChange: (option: string, value: unknown) => void;
}

export function DateFields({ columns, draft: { dates, exit }, onChange }: Props) {
  const field = (
    key: "start" | "default" | "end",
    label: string,
    required: boolean,
    description?: string,
  ) => (
    <Select
      label={label}
      description={description}
      required={required}
      searchable
      clearable={!required}
      placeholder={required ? "Choose a column" : "None"}
      data={columns}
      value={dates?.[key] ?? null}
      onChange={(column) => onChange(`dates.${key}`, column)}
    />
  );
  return (
    <>
      {field("start", "Start date", true)}
      {field(
        "default",
        "Default date",
        exit === "default",
        "Empty for loans that did not default.",
      )}
      {field("end", "End date", exit === "prepayment", "When it was repaid.")}
      <TextInput
        type="date"
        label="Observed until"
        description="The last day on which an exit would be recorded."
        required
        value={dates?.observed_until ?? ""}
        onChange={(event) =>
          onChange("dates.observed_until", event.currentTarget.value || undefined)
        }
      />
    </>
  );
}
