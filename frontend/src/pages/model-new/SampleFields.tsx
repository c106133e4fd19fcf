import { Select, TagsInput, TextInput } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { words } from "../../lib/format";
import { spanOf, spanText } from "./macroDraft";
import { FREQUENCIES, type Frequency } from "./variables";

interface Props {
  sample: Pick<Schemas["VarSpec"], "first" | "last" | "leave_out">;
  frequency: Frequency;
  /** Shorter periods than these are not offered. */
  finest?: Frequency;
  onFrequency: (frequency: Frequency | null) => void;
  onChange: (option: string, value: unknown) => void;
}

/** Four cells of a grid, which say what periods a model of series is fitted on. */
export function SampleFields({
  sample,
  frequency,
  finest = "monthly",
  onFrequency,
  onChange,
}: Props) {
  const period = (key: "first" | "last", label: string) => (
    <TextInput
      label={label}
      placeholder={key === "first" ? "The earliest" : "The latest"}
      value={sample[key] ?? ""}
      onChange={(event) => onChange(key, event.currentTarget.value.trim() || undefined)}
    />
  );
  return (
    <>
      <Select
        label="Frequency"
        data={FREQUENCIES.slice(FREQUENCIES.indexOf(finest)).map((value) => ({
          value,
          label: words(value),
        }))}
        value={frequency}
        onChange={onFrequency}
      />
      {period("first", "Fit from")}
      {period("last", "Fit to")}
      <TagsInput
        label="Leave out"
        // One line high, or the tag made on leaving it would move Fit from under the pointer.
        styles={{ pillsList: { flexWrap: "nowrap", overflowX: "auto" } }}
        placeholder={sample.leave_out?.length ? "" : "Such as 2020Q1 to 2021Q4"}
        description="Periods in which the usual link broke down."
        value={sample.leave_out?.map(spanText) ?? []}
        onChange={(texts) => onChange("leave_out", texts.map(spanOf))}
      />
    </>
  );
}
