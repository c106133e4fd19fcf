import { MultiSelect, SimpleGrid } from "@mantine/core";
import { useState } from "react";

import type { Schemas } from "../../api/client";
import { useSeriesList } from "../../api/lists";
import { Empty } from "../../components/Empty";
import { NumberField } from "../../components/NumberField";
import { Panel } from "../../components/Panel";
import { TextLink } from "../../components/TextLink";
import { withPath } from "../../lib/paths";
import { FitButton } from "./FitButton";
import { draftOf, EMPTY, type MacroDraft, specOf } from "./macroDraft";
import { SampleFields } from "./SampleFields";
import { SectorsPanel } from "./SectorsPanel";
import { atFrequency, coarsest, type Frequency, parts, type Variable } from "./variables";
import { VariablesPanel } from "./VariablesPanel";

interface Props {
  kind: string;
  name: string;
  original?: Schemas["SectorMacroSpec"] | Schemas["VarSpec"];
}

export function MacroForm({ kind, name, original }: Props) {
  const [typed, setDraft] = useState(() => (original ? draftOf(original) : EMPTY));
  const [chosen, setFrequency] = useState<Frequency | null>(
    () => typed.macro.map((each) => parts(each).down?.to).find(Boolean) ?? null,
  );
  const list = useSeriesList().data;
  const library = list?.items ?? [];
  const withSectors = kind === "sector-macro";
  const own = ({ source, name }: Variable) =>
    library.find((each) => each.name === (source ?? name))?.frequency;
  const frequency =
    chosen ??
    coarsest(
      [...typed.macro, ...(typed.exogenous ?? []), ...(withSectors ? typed.rates : [])].map(own),
    );
  const draft: MacroDraft = {
    ...typed,
    macro: typed.macro.map((each) => atFrequency(each, own(each), frequency)),
    exogenous: typed.exogenous?.map((each) => atFrequency(each, own(each), frequency)),
    rates: typed.rates.map((each) =>
      atFrequency(each, own(each), frequency, each.firms ? "sum" : "mean"),
    ),
  };
  const set = (option: string, value: unknown) =>
    setDraft(withPath(draft, option.replace(/^variables\./, "macro."), value));
  if (list && !library.length)
    return (
      <Empty title="The library has no series">
        <TextLink to="/series">Add default rates and macro data first.</TextLink>
      </Empty>
    );

  return (
    <>
      <VariablesPanel draft={draft} library={library} withSigns={withSectors} onChange={setDraft} />
      {withSectors && <SectorsPanel draft={draft} library={library} onChange={set} />}
      <Panel title="Periods and the macro VAR">
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <SampleFields
            sample={draft}
            frequency={frequency}
            onFrequency={setFrequency}
            onChange={set}
          />
          <NumberField
            whole
            label="Lags of the VAR"
            value={draft.lags}
            onChange={(lags) => set("lags", lags)}
            description="The model's page has a table to choose by."
          />
          <div style={{ gridColumn: "span 3" }}>
            <ZeroSelect draft={draft} onChange={(zero) => set("zero", zero)} />
          </div>
        </SimpleGrid>
      </Panel>
      <FitButton
        request={{ name, spec: specOf(kind, draft) }}
        lacking={
          (!draft.macro.length && "Add a macro variable.") ||
          (withSectors && !draft.rates.length && "Add a sector.")
        }
        onSettle={set}
      />
    </>
  );
}

function ZeroSelect({
  draft,
  onChange,
}: {
  draft: MacroDraft;
  onChange: (zero: Record<string, string[]>) => void;
}) {
  const names = draft.macro.map(({ name }) => name);
  const lags = [...Array(Math.min(draft.lags || 1, 24)).keys()].map((lag) => `.l${lag + 1}`);
  const terms = [
    ...names.flatMap((name) => [name, ...lags.map((lag) => name + lag)]),
    ...(draft.exogenous ?? []).map(({ name }) => name),
  ];
  const held = Object.entries(draft.zero ?? {}).flatMap(([equation, own]) =>
    own.map((term) => JSON.stringify([equation, term])),
  );
  const all = new Set([
    ...held,
    ...names.flatMap((equation) => terms.map((term) => JSON.stringify([equation, term]))),
  ]);
  const pair = (value: string) => JSON.parse(value) as [string, string];
  return (
    <MultiSelect
      label="Held at zero"
      description="Such as a home variable's effect on a foreign one. A name alone is all its lags."
      searchable
      limit={200}
      data={[...all].map((value) => ({
        value,
        label: `${pair(value)[1]} in the equation of ${pair(value)[0]}`,
      }))}
      value={held}
      onChange={(values) =>
        onChange(
          Object.fromEntries(
            names.map((name) => [
              name,
              values.map(pair).flatMap(([equation, term]) => (equation === name ? term : [])),
            ]),
          ),
        )
      }
    />
  );
}
