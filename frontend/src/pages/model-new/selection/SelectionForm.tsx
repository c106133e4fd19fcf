import { Checkbox, NumberInput, Select, SimpleGrid, TextInput } from "@mantine/core";
import { useState } from "react";

import { useHistories } from "../../../api/lists";
import { Choice } from "../../../components/Choice";
import { Empty } from "../../../components/Empty";
import { NumberField } from "../../../components/NumberField";
import { Panel } from "../../../components/Panel";
import { TextLink } from "../../../components/TextLink";
import { withPath } from "../../../lib/paths";
import { useUrlText } from "../../../lib/url";
import { FitButton } from "../FitButton";
import type { FormProps } from "../formProps";
import { HistorySelect } from "../HistorySelect";
import { quoted } from "../formula";
import { draftOf, isYesOrNo, NO_EVENT, specOf, TIMES, withGuesses } from "./draft";
import { EquationsPanel } from "./EquationsPanel";

export function SelectionForm({ kind, name, original, originalHistory }: FormProps) {
  const histories = useHistories().data?.items;
  const [historyId, setHistoryId] = useUrlText("history", originalHistory ?? histories?.[0]?.id);
  const [typed, setTyped] = useState(() => draftOf(original));
  // ρ means the opposite in the other kind, so it does not carry over.
  const [rhos, setRhos] = useState<Record<string, string | number>>({
    [original?.kind ?? ""]: typed.rho ?? "",
  });
  if (histories?.length === 0)
    return (
      <Empty title="There is no file of applications">
        <TextLink to="/histories">Upload one as a loan history first.</TextLink>
      </Empty>
    );

  const survival = kind === "selection-survival";
  const columns = histories?.find(({ id }) => id === historyId)?.summary.columns ?? {};
  const rho = rhos[kind] ?? "";
  const draft = withGuesses({ ...typed, rho: rho === "" ? undefined : Number(rho) }, columns);
  const { spec, isComplete } = specOf(draft, survival);
  const set = (option: string, value: unknown) =>
    setTyped(withPath(typed, option, value ?? undefined));
  const offered = (type: string, write = (column: string) => column) =>
    Object.keys(columns)
      .filter((column) => (isYesOrNo(columns[column]) ? "flag" : columns[column]?.type) === type)
      .map((column) => ({ value: write(column), label: column }));
  const column = (
    option: string,
    label: string,
    description: string,
    value: string | null | undefined,
    choices: ReturnType<typeof offered>,
  ) => (
    <Select
      label={label}
      description={description}
      required={option !== "dates.end"}
      clearable={option === "dates.end"}
      searchable
      placeholder="Choose a column"
      nothingFoundMessage="There is no such column"
      data={
        value && !choices.some((each) => each.value === value)
          ? [...choices, { value, label: value }]
          : choices
      }
      value={value ?? null}
      onChange={(next) => set(option, next)}
    />
  );
  const [flags, dates] = [offered("flag", quoted), offered("date")];
  const told = survival
    ? [draft.decision, draft.time, quoted(draft.event ?? "")]
    : [draft.decision, draft.default];
  const covariates = Object.entries(columns).filter(
    ([name, { type }]) => type !== "date" && !told.includes(quoted(name)),
  );

  return (
    <>
      <Panel
        title="The applications"
        note="One row for each application, the rejected ones too. Their outcomes are ignored, whether empty or 0."
      >
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <HistorySelect histories={histories} value={historyId} onChange={setHistoryId} />
          {column("decision", "Granted", "1 if granted, 0 if rejected.", draft.decision, flags)}
          {survival ? (
            <Choice
              label="Survival is given by"
              choices={TIMES}
              value={draft.layout}
              onChange={(layout) => layout && set("layout", layout)}
            />
          ) : (
            column("default", "Default", "1 for a default, 0 for none.", draft.default, flags)
          )}
        </SimpleGrid>
        {survival && (
          <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
            {draft.layout === "times" ? (
              <>
                {column(
                  "time",
                  "Time",
                  "Until default, or until last seen.",
                  draft.time,
                  offered("number", quoted),
                )}
                {column("event", "Ended in default", "0 if sound when last seen.", draft.event, [
                  ...offered("flag"),
                  { value: NO_EVENT, label: "Every loan did" },
                ])}
              </>
            ) : (
              <>
                {column("dates.start", "Start date", "When granted.", draft.dates?.start, dates)}
                {column(
                  "dates.default",
                  "Default date",
                  "Empty for loans that did not default.",
                  draft.dates?.default,
                  dates,
                )}
                {column("dates.end", "End date", "When it was repaid.", draft.dates?.end, dates)}
                <TextInput
                  type="date"
                  required
                  label="Observed until"
                  description="The last day on which a default would show."
                  value={draft.dates?.observed_until ?? ""}
                  onChange={(event) =>
                    set("dates.observed_until", event.currentTarget.value || undefined)
                  }
                />
              </>
            )}
            <NumberField
              label="Horizon of the PDs"
              description={draft.layout === "dates" ? "In days." : "In the unit of the times."}
              placeholder="The median time followed"
              value={draft.horizon}
              onChange={(horizon) => set("horizon", horizon)}
            />
          </SimpleGrid>
        )}
      </Panel>
      <EquationsPanel
        columns={Object.fromEntries(covariates)}
        outcome={survival ? "survival" : "default"}
        terms={draft.terms}
        onChange={(terms) => set("terms", terms)}
      >
        <NumberInput
          label="Hold ρ at"
          description={`To see how much depends on it: between −0.999 and 0.999. A ${survival ? "negative" : "positive"} ρ means that the lender's unexplained choices favour riskier applicants.`}
          placeholder="Estimate it"
          hideControls
          value={rho}
          onChange={(next) => setRhos({ ...rhos, [kind]: next })}
        />
        <Checkbox
          label="Leave out rows that lack a value, and say how many"
          checked={draft.missing === "drop"}
          onChange={(event) => set("missing", event.currentTarget.checked ? "drop" : "refuse")}
        />
      </EquationsPanel>
      <FitButton
        request={{ name, spec, history_id: historyId }}
        lacking={
          !isComplete
            ? "Choose the columns marked with a star."
            : Number.isNaN(draft.rho)
              ? "ρ must be a number."
              : !draft.terms.selection.trim() && "Tick what explains granting."
        }
        onSettle={set}
      />
    </>
  );
}
