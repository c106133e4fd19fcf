import { MultiSelect, Select, SimpleGrid } from "@mantine/core";
import { useState } from "react";

import { useSeriesList } from "../../../api/lists";
import { Choice } from "../../../components/Choice";
import { Empty } from "../../../components/Empty";
import { NumberField } from "../../../components/NumberField";
import { Panel } from "../../../components/Panel";
import { TextLink } from "../../../components/TextLink";
import { withPath } from "../../../lib/paths";
import { FitButton } from "../FitButton";
import type { FormProps } from "../formProps";
import { SampleFields } from "../SampleFields";
import { atFrequency, coarsest, type Frequency, parts, type Variable } from "../variables";
import { type Draft, EMPTY, measureName } from "./draft";
import { LevelsPanel } from "./LevelsPanel";
import { MeasureFields } from "./MeasureFields";

const LAGS = Array.from({ length: 23 }, (_, at) => String(at + 1));
const DETERMINISTIC = {
  constant: "A constant: the levels may drift",
  "restricted-constant": "A constant in the relations only: no drift",
  "restricted-trend": "A constant, and a trend in the relations",
  trend: "A constant and a trend: the drift may change",
  none: "None",
};

export function VecmForm({ name, original }: FormProps) {
  const [typed, setDraft] = useState<Draft>(original?.kind === "vecm" ? original : EMPTY);
  const [chosen, setFrequency] = useState<Frequency | null>(
    () => typed.variables.map((each) => parts(each).down?.to).find(Boolean) ?? null,
  );
  const list = useSeriesList().data;
  const library = list?.items ?? [];
  const own = ({ source, name, steps }: Variable) =>
    steps?.findLast((step) => step.kind === "frequency-up")?.to ??
    library.find((each) => each.name === (source ?? name))?.frequency;
  const finest = coarsest(typed.variables.map(own));
  const frequency = coarsest([chosen ?? undefined, finest]);
  const draft: Draft = {
    ...typed,
    variables: typed.variables.map((each) => atFrequency(each, own(each), frequency)),
  };
  const set = (option: string, value: unknown) => setDraft(withPath(draft, option, value));
  const size = draft.variables.length;
  if (list && !library.length)
    return (
      <Empty title="The library has no series">
        <TextLink to="/series">Add a default rate and macro data first.</TextLink>
      </Empty>
    );

  return (
    <>
      <LevelsPanel draft={draft} library={library} onChange={setDraft} />
      <Panel title="Periods and dynamics">
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <SampleFields
            sample={draft}
            frequency={frequency}
            finest={finest}
            onFrequency={setFrequency}
            onChange={set}
          />
          <MultiSelect
            label="Lagged changes"
            description="Any subset, such as 1, 2, 5 and 6."
            searchable
            data={LAGS}
            value={draft.lags.map(String)}
            onChange={(lags) => set("lags", lags.map(Number))}
          />
          <NumberField
            whole
            label="Long-run relations"
            description="The rank. The model's page tests it."
            max={size}
            value={draft.rank}
            onChange={(rank) => set("rank", rank)}
          />
          <Choice
            style={{ gridColumn: "span 2" }}
            label="Constant and trend"
            choices={DETERMINISTIC}
            value={draft.deterministic}
            onChange={(next) => next && set("deterministic", next)}
          />
        </SimpleGrid>
      </Panel>
      <Panel
        title="The default measure"
        note="In a stress test, every loan's PD moves with this variable. The model's page says how it was read."
      >
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <Select
            label="Variable"
            data={draft.variables.map((each) => each.name)}
            value={measureName(draft) ?? null}
            onChange={(variable) => variable && set("measure", { variable })}
          />
          <MeasureFields measure={draft.measure} onChange={set} />
        </SimpleGrid>
      </Panel>
      <FitButton
        request={{ name, spec: { ...draft, kind: "vecm" } }}
        lacking={
          (!size && "Add the default measure.") ||
          (size < 2 && "Add a macro variable.") ||
          (!(draft.rank <= size) && `Give a number of long-run relations from 0 to ${size}.`)
        }
        onSettle={set}
      />
    </>
  );
}
