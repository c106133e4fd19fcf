import { Checkbox, Select, SimpleGrid, TagsInput, TextInput } from "@mantine/core";
import { useState } from "react";

import { useHistories } from "../../../api/lists";
import { Choice } from "../../../components/Choice";
import { Empty } from "../../../components/Empty";
import { NumberField } from "../../../components/NumberField";
import { Panel } from "../../../components/Panel";
import { TextLink } from "../../../components/TextLink";
import { withPath } from "../../../lib/paths";
import { useUrlText } from "../../../lib/url";
import { CovariatesPanel } from "../CovariatesPanel";
import { FitButton } from "../FitButton";
import type { FormProps } from "../formProps";
import { HistorySelect } from "../HistorySelect";
import { sides } from "../formula";
import { DateFields } from "./DateFields";
import {
  assembled,
  type Draft,
  EXITS,
  firstDraft,
  hasCompetingExit,
  LAWS,
  LAYOUTS,
  lackingOf,
  TIME_UNITS,
} from "./draft";
import { MarkFields } from "./MarkFields";

export function DurationForm({ name, original, originalHistory }: FormProps) {
  const histories = useHistories().data?.items;
  const [historyId, setHistoryId] = useUrlText("history", originalHistory ?? histories?.[0]?.id);
  const [edited, setDraft] = useState<Draft | undefined>(
    original?.kind === "duration"
      ? {
          ...original,
          layout: original.dates ? "dates" : original.time ? "time" : "bounds",
          formula: sides(original.formula).terms,
          competing_formula: original.competing_formula && sides(original.competing_formula).terms,
          breaks: original.breaks?.map(String),
        }
      : undefined,
  );
  if (histories?.length === 0)
    return (
      <Empty title="There is no loan history">
        <TextLink to="/histories">Upload one first.</TextLink>
      </Empty>
    );

  const columns = histories?.find(({ id }) => id === historyId)?.summary.columns ?? {};
  const ofType = (type: string) =>
    Object.keys(columns).filter((each) => columns[each]?.type === type);
  const numbers = ofType("number");
  const draft = edited ?? firstDraft(numbers, ofType("date"));
  const dated = draft.layout === "dates";
  const spec = assembled(draft);
  const set = (option: string, value: unknown) =>
    setDraft(withPath(draft, option, value ?? undefined));
  const outcomes = [spec.lower, spec.upper, spec.time, spec.event, spec.competing];
  const time = (key: "lower" | "upper" | "time", label: string, description: string) => (
    <Select
      label={label}
      description={description}
      required
      searchable
      placeholder="Choose a column"
      data={numbers}
      value={draft[key] ?? null}
      onChange={(column) => set(key, column)}
    />
  );
  const marks = { columns, draft, onChange: setDraft };

  return (
    <>
      <Panel title="The history" note="One row a loan. Times count from when it began.">
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <HistorySelect histories={histories} value={historyId} onChange={setHistoryId} />
          <Choice
            label="It has"
            choices={LAYOUTS}
            value={draft.layout}
            onChange={(layout) => layout && set("layout", layout)}
          />
          <Choice
            label="The exit is"
            placeholder={dated ? "Choose" : "Not said"}
            required={dated}
            clearable
            choices={EXITS}
            value={draft.exit}
            onChange={(exit) => set("exit", exit)}
          />
          <Choice
            label="Times are in"
            placeholder={dated ? "Choose" : "Not said"}
            required={dated}
            clearable
            choices={TIME_UNITS}
            value={draft.time_unit}
            onChange={(unit) => set("time_unit", unit)}
          />
          {dated ? (
            <DateFields columns={ofType("date")} draft={draft} onChange={set} />
          ) : draft.layout === "bounds" ? (
            <>
              {time("lower", "Lower bound", "Last known to run; 0 if only known to have ended.")}
              {time("upper", "Upper bound", "Known to have ended; empty if still running.")}
            </>
          ) : (
            <>
              {time("time", "Time", "To the exit, or to the end of observation.")}
              <MarkFields
                {...marks}
                mark="event"
                label="Exit"
                description="Left empty, every loan has ended."
              />
            </>
          )}
          {!dated && (
            <MarkFields
              {...marks}
              mark="competing"
              label="Competing exit"
              description="Marks the loans that left the other way."
            />
          )}
        </SimpleGrid>
      </Panel>
      <CovariatesPanel
        columns={Object.fromEntries(
          Object.entries(columns).filter(([column]) => !outcomes.includes(column)),
        )}
        hasAge={false}
        terms={draft.formula}
        onChange={(terms) => set("formula", terms)}
      >
        {hasCompetingExit(draft) && (
          <TextInput
            label="Formula of the competing exit"
            description="A rare exit needs fewer terms. 1 stands for none."
            placeholder="The same"
            styles={{ input: { fontFamily: "monospace" } }}
            spellCheck={false}
            value={draft.competing_formula ?? ""}
            onChange={(event) => set("competing_formula", event.currentTarget.value)}
          />
        )}
        <Checkbox
          label="Leave out rows that lack a value, and say how many"
          checked={draft.missing === "drop"}
          onChange={(event) => set("missing", event.currentTarget.checked ? "drop" : "refuse")}
        />
      </CovariatesPanel>
      <Panel
        title="The law of the times"
        note="All four are fitted and compared. The one chosen gives the scores and the profit."
      >
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <Choice
            label="Law"
            choices={LAWS}
            value={draft.distribution ?? "lognormal"}
            onChange={(law) => set("distribution", law)}
          />
          <TagsInput
            label="Breaks of the piecewise hazard"
            description="Times, with a space after each."
            placeholder={draft.breaks?.length ? undefined : "Chosen from the data"}
            splitChars={[" ", ";"]}
            value={draft.breaks ?? []}
            onChange={(breaks) => set("breaks", breaks)}
          />
          <NumberField
            label="Horizon"
            description="Marginal effects and scores count exits by then."
            placeholder={draft.time_unit ? "A year, if the data lasts" : "The median time seen"}
            value={draft.horizon}
            onChange={(horizon) => set("horizon", horizon)}
          />
        </SimpleGrid>
      </Panel>
      <FitButton
        request={{ name, spec, history_id: historyId }}
        lacking={lackingOf(spec)}
        onSettle={set}
      />
    </>
  );
}
