import { Autocomplete, Select, SimpleGrid, TagsInput, TextInput } from "@mantine/core";

import { Choice } from "../../../components/Choice";
import { Panel } from "../../../components/Panel";
import type { Settle } from "../../../components/ProblemAlert";
import { joined } from "../../../lib/labels";
import { spanOf, spanText } from "../macroDraft";
import type { Library } from "../SeriesFields";
import { numbersIn, type RuleSpec, USUAL_EDGES } from "./ruleDraft";

const FORMS = { change: "The change that the bank wants", level: "The level that the bank wants" };
const DECISIONS = {
  weekly: "Week",
  monthly: "Month",
  quarterly: "Quarter",
  "half-yearly": "Half-year",
  annual: "Year",
};

interface Props {
  draft: RuleSpec;
  library: Library;
  frequency: RuleSpec["frequency"];
  edgesText: string;
  onEdges: (text: string) => void;
  set: Settle;
}

export function DecisionsPanel({ draft, library, frequency, edgesText, onEdges, set }: Props) {
  const { rate } = draft;
  const period = (key: "first" | "last", label: string) => (
    <TextInput
      label={label}
      placeholder={key === "first" ? "The earliest" : "The latest"}
      value={draft[key] ?? ""}
      onChange={(event) => set(key, event.currentTarget.value.trim() || undefined)}
    />
  );
  return (
    <Panel
      title="The decisions"
      note="Each period's change falls in a cell. The cell that holds zero is a hold, and the others are cuts and rises."
    >
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
        <Select
          label="Policy rate"
          searchable
          limit={200}
          data={library.map(({ name, title }) => ({
            value: name,
            label: joined(name, title !== name && title),
          }))}
          value={(rate.source ?? rate.name) || null}
          onChange={(next) => next && set("rate", { name: next })}
        />
        <Choice
          label="One decision each"
          choices={DECISIONS}
          value={frequency}
          onChange={(next) => set("frequency", next)}
        />
        <Autocomplete
          label="Edges of the cells"
          description="In the rate's unit, between the sizes of move that occur."
          data={Object.keys(USUAL_EDGES)}
          filter={({ options }) => options}
          renderOption={({ option }) => `${USUAL_EDGES[option.value]}: ${option.value}`}
          value={edgesText}
          error={!numbersIn(edgesText) && "Write numbers, with semicolons between."}
          onChange={onEdges}
        />
        <Choice
          label="The rule explains"
          description={`Regressors taken as ${draft.form ?? "change"}s suit it.`}
          choices={FORMS}
          value={draft.form}
          onChange={(next) => next && set("form", next)}
        />
        {period("first", "Fit from")}
        {period("last", "Fit to")}
        <TagsInput
          label="Leave out"
          styles={{ pillsList: { flexWrap: "nowrap", overflowX: "auto" } }}
          placeholder={draft.leave_out?.length ? "" : "Such as 2009-01 to 2015-11"}
          value={draft.leave_out?.map(spanText) ?? []}
          onChange={(texts) => set("leave_out", texts.map(spanOf))}
        />
      </SimpleGrid>
    </Panel>
  );
}
