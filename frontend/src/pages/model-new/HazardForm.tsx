import { Checkbox, Select, SimpleGrid, TextInput } from "@mantine/core";
import { useState } from "react";

import type { Schemas } from "../../api/client";
import { useHistories, useSeriesList } from "../../api/lists";
import { Choice } from "../../components/Choice";
import { Empty } from "../../components/Empty";
import { NumberField } from "../../components/NumberField";
import { Panel } from "../../components/Panel";
import { TextLink } from "../../components/TextLink";
import { withPath } from "../../lib/paths";
import { useUrlText } from "../../lib/url";
import { CovariatesPanel } from "./CovariatesPanel";
import { FitButton } from "./FitButton";
import { quoted, sides } from "./formula";
import { HazardMacroPanel } from "./HazardMacroPanel";
import { HistorySelect } from "./HistorySelect";
import { atFrequency, type Variable } from "./variables";

type Spec = Schemas["HazardSpec"];
type Layout = keyof typeof LAYOUTS;

const LAYOUTS = {
  dates: "One row a loan, with its dates",
  panel: "A row for each loan and period",
  counts: "Counts of loans and defaults",
};
export const LINKS = { cloglog: "Complementary log-log", probit: "Probit", logit: "Logit" };
export const PERIODS = {
  monthly: "Months",
  quarterly: "Quarters",
  "half-yearly": "Half-years",
  annual: "Years",
};
export const AGE_UNITS = { years: "Years", months: "Months", periods: "Periods" };
const VARIANCES = {
  "by-segment": "A variance for each segment",
  common: "One variance for all",
  none: "None",
};

interface Props {
  name: string;
  original?: Spec;
  originalHistory?: string;
}

export function HazardForm({ name, original, originalHistory }: Props) {
  const histories = useHistories().data?.items;
  const library = useSeriesList().data?.items ?? [];
  const [historyId, setHistoryId] = useUrlText("history", originalHistory ?? histories?.[0]?.id);
  const [typed, setTyped] = useState<Omit<Spec, "formula">>(original ?? { kind: "hazard" });
  const [outcome, setOutcome] = useState(
    original && !original.dates ? sides(original.formula).outcome : undefined,
  );
  const [terms, setTerms] = useState(original ? sides(original.formula).terms : "");
  const [chosenLayout, setLayout] = useState<Layout | undefined>(
    original && (original.dates ? "dates" : original.trials ? "counts" : "panel"),
  );
  if (histories?.length === 0)
    return (
      <Empty title="There is no loan history">
        <TextLink to="/histories">Upload one first.</TextLink>
      </Empty>
    );

  const columns = histories?.find(({ id }) => id === historyId)?.summary.columns ?? {};
  const ofType = (...types: string[]) =>
    Object.keys(columns).filter((column) => types.includes(columns[column]?.type ?? ""));
  const layout = chosenLayout ?? (ofType("date").length > 1 ? "dates" : "panel");
  const set = (option: string, value: unknown) =>
    setTyped(withPath(typed, option, value ?? undefined));
  const spec = assembled(
    typed,
    layout,
    `${quoted(layout === "dates" ? "default" : (outcome ?? ""))} ~ ${terms.trim() || "1"}`,
    library,
  );
  const column = (
    option: string,
    label: string,
    value: string | null | undefined,
    choices: string[],
    required = false,
    description?: string,
  ) => (
    <Select
      label={label}
      description={description}
      required={required}
      searchable
      clearable={!required}
      placeholder={required ? "Choose a column" : "None"}
      data={choices}
      value={value ?? null}
      onChange={(next) => (option ? set(option, next) : setOutcome(next ?? undefined))}
    />
  );
  const period = (key: "first" | "last", label: string) => (
    <TextInput
      label={label}
      placeholder={key === "first" ? "The earliest" : "The latest"}
      value={typed[key] ?? ""}
      onChange={(event) => set(key, event.currentTarget.value.trim() || undefined)}
    />
  );
  const lacking =
    layout === "dates"
      ? !(spec.dates?.start && spec.dates.default && spec.frequency) &&
        "Choose the dates' columns, and the periods' length."
      : !(outcome && spec.period && (layout === "panel" || spec.trials)) &&
        "Choose the columns marked with a star.";

  return (
    <>
      <Panel title="The history">
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <HistorySelect histories={histories} value={historyId} onChange={setHistoryId} />
          <Choice label="It has" choices={LAYOUTS} value={layout} onChange={setLayout} />
          <Choice
            label="Periods are"
            placeholder={layout === "dates" ? "Choose" : "As the column shows"}
            required={layout === "dates"}
            choices={PERIODS}
            value={typed.frequency}
            onChange={(value) => set("frequency", value)}
          />
          {column(
            "segment",
            "Segment, such as industry",
            typed.segment,
            ofType("text", "number"),
            false,
            "Each has its own effect in each period.",
          )}
          {layout === "dates" ? (
            <>
              {column("dates.start", "Start date", typed.dates?.start, ofType("date"), true)}
              {column(
                "dates.default",
                "Default date",
                typed.dates?.default,
                ofType("date"),
                true,
                "Empty for loans that did not default.",
              )}
              {column(
                "dates.end",
                "End date",
                typed.dates?.end,
                ofType("date"),
                false,
                "When it was repaid.",
              )}
              {column(
                "dates.term_months",
                "Term in months",
                typed.dates?.term_months,
                ofType("number"),
                false,
                "Ends a loan that has no end date.",
              )}
              <TextInput
                type="date"
                label="Observed until"
                description="Left empty, the file's latest date."
                value={typed.dates?.observed_until ?? ""}
                onChange={(event) =>
                  set("dates.observed_until", event.currentTarget.value || undefined)
                }
              />
            </>
          ) : (
            <>
              {column(
                "",
                layout === "counts" ? "Number of defaults" : "Default in the period",
                outcome,
                ofType("flag", "number"),
                true,
              )}
              {column("period", "Period", typed.period, ofType("text", "number", "date"), true)}
              {layout === "counts"
                ? column("trials", "Loans at risk", typed.trials, ofType("number"), true)
                : column(
                    "loan",
                    "Loan id",
                    typed.loan,
                    ofType("text", "number"),
                    false,
                    "Lets repeated rows be found.",
                  )}
              {column(
                "age",
                "Age or start date",
                typed.age,
                ofType("number", "date"),
                false,
                "For duration effects.",
              )}
              {typed.age && columns[typed.age]?.type === "number" && (
                <Choice
                  label="Ages are in"
                  placeholder="Choose"
                  choices={AGE_UNITS}
                  value={typed.age_unit}
                  onChange={(value) => set("age_unit", value)}
                />
              )}
              {layout === "panel" && typed.loan && (
                <NumberField
                  whole
                  label="Lag of the covariates"
                  description="1 if they are closing values, so that none leaks."
                  value={typed.covariate_lag ?? 0}
                  onChange={(lag) => set("covariate_lag", lag)}
                />
              )}
            </>
          )}
          {period("first", "Fit from")}
          {period("last", "Fit to")}
        </SimpleGrid>
      </Panel>
      <CovariatesPanel
        columns={columns}
        hasAge={layout === "dates" || Boolean(typed.age)}
        terms={terms}
        onChange={setTerms}
      >
        <Checkbox
          label="Leave out rows that lack a value, and say how many"
          checked={typed.missing === "drop"}
          onChange={(event) => set("missing", event.currentTarget.checked ? "drop" : "refuse")}
        />
      </CovariatesPanel>
      <HazardMacroPanel spec={spec} library={library} onChange={set} />
      <Panel
        title="Effects and link"
        note="The effects are shocks that all loans of a segment share in a period. Without them the tail is too thin."
      >
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <Choice
            label="Effects"
            choices={VARIANCES}
            value={typed.variance ?? "by-segment"}
            onChange={(value) => set("variance", value)}
          />
          <Choice
            label="From period to period"
            choices={{ none: "Independent", ar1: "Persistent, AR(1)" }}
            value={typed.persistence ?? "none"}
            onChange={(value) => set("persistence", value)}
          />
          <Choice
            label="Link"
            choices={LINKS}
            value={typed.link ?? "cloglog"}
            onChange={(value) => set("link", value)}
          />
        </SimpleGrid>
      </Panel>
      <FitButton request={{ name, spec, history_id: historyId }} lacking={lacking} onSettle={set} />
    </>
  );
}

/** Without the fields of other layouts, and with finer macro series brought to the model's periods. */
function assembled(
  typed: Omit<Spec, "formula">,
  layout: Layout,
  formula: string,
  library: Schemas["SeriesBrief"][],
): Spec {
  const {
    dates,
    period,
    trials,
    loan,
    age,
    age_unit,
    covariate_lag,
    forecast,
    frequency,
    ...shared
  } = typed;
  const own = {
    dates: { dates },
    panel: { period, loan, age, age_unit, covariate_lag: loan ? covariate_lag : 0 },
    counts: { period, trials, age, age_unit },
  }[layout];
  const fitting = <Each extends Variable>(variable: Each) =>
    frequency
      ? atFrequency(
          variable,
          library.find(({ name }) => name === (variable.source ?? variable.name))?.frequency,
          frequency,
        )
      : variable;
  return {
    ...shared,
    ...own,
    kind: "hazard",
    formula,
    frequency,
    macro: typed.macro?.map(fitting),
    forecast: forecast && {
      ...forecast,
      rate: fitting(forecast.rate),
      indicators: forecast.indicators?.map(fitting),
    },
  };
}
