import { SimpleGrid, TagsInput } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { Panel } from "../../components/Panel";
import type { Settle } from "../../components/ProblemAlert";
import { OptionSelect, TableOptionsForm } from "../../components/TableOptionsForm";
import { words } from "../../lib/format";

const FREQUENCIES: Schemas["Frequency"][] = [
  "annual",
  "half-yearly",
  "quarterly",
  "monthly",
  "weekly",
  "daily",
];

interface Props {
  options: Schemas["SeriesOptions"];
  detected: Schemas["SeriesDetected"] | undefined;
  onChange: Settle;
}

export function ReadingPanel({ options, detected, onChange }: Props) {
  const choice = (
    name: "layout" | "frequency" | "text_cells" | "flags",
    label: string,
    choices: Record<string, string>,
    found?: string,
  ) => (
    <OptionSelect
      label={label}
      choices={choices}
      found={found}
      value={options[name]}
      onChange={(value) => onChange(name, value)}
    />
  );
  const headers = (
    name: "period_column" | "label_columns" | "value_columns",
    label: string,
    found: string[] = [],
  ) => {
    const chosen = [options[name] ?? []].flat();
    const placeholder = found.length ? `${found.join(", ")} (found)` : "Automatic";
    return (
      <TagsInput
        size="xs"
        label={label}
        splitChars={[]}
        placeholder={chosen.length ? undefined : placeholder}
        value={chosen}
        onChange={(names) => onChange(name, names)}
      />
    );
  };
  return (
    <Panel title="How the file is read" note="Change these only if the series above look wrong.">
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
        {choice("layout", "Periods run", { down: "Down", across: "Across" }, detected?.layout)}
        {choice(
          "frequency",
          "Frequency",
          Object.fromEntries(FREQUENCIES.map((each) => [each, words(each)])),
        )}
        {choice("text_cells", "Text among the figures", {
          refuse: "Is an error",
          missing: "Counts as missing",
        })}
        {choice("flags", "Letters after a figure", { "after-value": "Are flags, as in 12.5 p" })}
        {headers("period_column", "Columns of periods", detected?.period_columns)}
        {headers("label_columns", "Columns that tell series apart", detected?.label_columns)}
        {headers("value_columns", "Columns of figures")}
      </SimpleGrid>
      <TableOptionsForm options={options} detected={detected} onChange={onChange} />
    </Panel>
  );
}
