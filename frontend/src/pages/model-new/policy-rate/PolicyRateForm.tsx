import { Checkbox, MultiSelect, Textarea } from "@mantine/core";
import { useState } from "react";

import { useSeriesList } from "../../../api/lists";
import { Empty } from "../../../components/Empty";
import { Panel } from "../../../components/Panel";
import { TextLink } from "../../../components/TextLink";
import { withPath } from "../../../lib/paths";
import { FitButton } from "../FitButton";
import type { FormProps } from "../formProps";
import { sides } from "../formula";
import { AddSeries, unusedName } from "../SeriesFields";
import { atFrequency } from "../variables";
import { DecisionsPanel } from "./DecisionsPanel";
import { RegressorsTable } from "./RegressorsTable";
import {
  formulaOf,
  numbersIn,
  OWN_PAST,
  type Regressor,
  type RuleSpec,
  type Terms,
  termsOf,
  USUAL_DELAY,
} from "./ruleDraft";

const EMPTY: RuleSpec = {
  kind: "policy-rate",
  rate: { name: "" },
  formula: "~ last_change",
  edges: [-0.025, 0.025],
  form: "change",
};

export function PolicyRateForm({ name, original }: FormProps) {
  const first = original?.kind === "policy-rate" ? original : EMPTY;
  const firstTerms = termsOf(sides(first.formula).terms, first.regressors ?? []);
  const [draft, setDraft] = useState(first);
  const [terms, setTerms] = useState<Terms>(firstTerms ?? { lags: {}, own: [] });
  const [byHand, setByHand] = useState(firstTerms ? null : sides(first.formula).terms);
  const [edgesText, setEdgesText] = useState(first.edges.join("; "));
  const list = useSeriesList().data;
  const library = list?.items ?? [];
  const frequencyOf = (source: string) => library.find((each) => each.name === source)?.frequency;
  const set = (option: string, value: unknown) => setDraft(withPath(draft, option, value));
  const { rate, regressors = [] } = draft;
  const own = frequencyOf(rate.source ?? rate.name);
  const frequency = draft.frequency ?? (own === "daily" ? "monthly" : own);
  const formula = byHand ?? formulaOf(regressors, terms);
  const edges = numbersIn(edgesText);

  const add = (source: string) => {
    const its = frequencyOf(source) ?? "monthly";
    const next = { name: unusedName(source, regressors), source, delay_days: USUAL_DELAY[its] };
    // A daily series' change is of use over a month, and not over a day.
    set("regressors", [
      ...regressors,
      its === "daily" && frequency !== "weekly" ? atFrequency(next, its, "monthly", "last") : next,
    ]);
  };
  const replace = (old: Regressor, next: Regressor | null) => {
    const others = regressors.filter((each) => each !== old);
    const named = next && { ...next, name: unusedName(next.name, others) };
    const { [old.name]: lags = [0], ...rest } = terms.lags;
    setTerms({ ...terms, lags: named ? { ...rest, [named.name]: lags } : rest });
    set("regressors", named ? regressors.with(regressors.indexOf(old), named) : others);
  };
  if (list && !library.length)
    return (
      <Empty title="The library has no series">
        <TextLink to="/series">Add the policy rate and macro data first.</TextLink>
      </Empty>
    );

  return (
    <>
      <DecisionsPanel
        draft={draft}
        library={library}
        frequency={frequency}
        edgesText={edgesText}
        onEdges={setEdgesText}
        set={set}
      />
      <Panel
        title="What the bank watches"
        note="A decision uses the latest value published before its period began. Count the delay from the end of the series' own period, and empty it only for a series that is already lagged."
      >
        {regressors.length > 0 && (
          <RegressorsTable
            regressors={regressors}
            library={library}
            lags={byHand === null ? terms.lags : undefined}
            onLags={(name, lags) => setTerms({ ...terms, lags: { ...terms.lags, [name]: lags } })}
            onReplace={replace}
          />
        )}
        <AddSeries label="Add a regressor" library={library} onAdd={add} />
        {byHand === null ? (
          <MultiSelect
            label="The rate's own past"
            data={Object.entries(OWN_PAST).map(([value, label]) => ({ value, label }))}
            value={terms.own}
            onChange={(own) => setTerms({ ...terms, own })}
          />
        ) : (
          <Textarea
            label="Formula"
            description="NAME.l1 is the value before the latest. It can also use last_rate, last_change, since_rise and since_cut."
            autosize
            value={byHand}
            onChange={(event) => setByHand(event.currentTarget.value)}
          />
        )}
        <Checkbox
          label="Write the formula by hand"
          checked={byHand !== null}
          onChange={(event) => setByHand(event.currentTarget.checked ? formula : null)}
        />
      </Panel>
      <FitButton
        request={{ name, spec: { ...draft, formula: `~ ${formula}`, edges: edges ?? [] } }}
        lacking={(!rate.name && "Choose the policy rate.") || (!edges?.length && "Give the edges.")}
        onSettle={set}
      />
    </>
  );
}
