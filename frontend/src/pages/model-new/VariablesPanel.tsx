import { Checkbox, Select } from "@mantine/core";

import { type Column, DataTable } from "../../components/DataTable";
import { Panel } from "../../components/Panel";
import { type MacroDraft, SIGNS, withVariable } from "./macroDraft";
import {
  AddSeries,
  type Library,
  NameCell,
  RemoveCell,
  SourceCell,
  TransformationCell,
  unusedName,
} from "./SeriesFields";
import type { Variable } from "./variables";

interface Props {
  draft: MacroDraft;
  library: Library;
  withSigns: boolean;
  onChange: (draft: MacroDraft) => void;
}

export function VariablesPanel({ draft, library, withSigns, onChange }: Props) {
  const { macro, exogenous = [], signs } = draft;
  const rows = [...macro, ...exogenous];
  const replace = (old: Variable) => (next: Variable | null) =>
    onChange(
      withVariable(
        draft,
        old,
        next && {
          ...next,
          name: unusedName(
            next.name,
            rows.filter((each) => each !== old),
          ),
        },
      ),
    );
  const move = (variable: Variable, outside: boolean) => {
    const others = (variables: Variable[]) => variables.filter((each) => each !== variable);
    onChange({
      ...draft,
      macro: outside ? others(macro) : [...macro, variable],
      exogenous: outside ? [...exogenous, variable] : others(exogenous),
    });
  };
  const sign: Column<Variable> = {
    header: "You expect that a rise",
    cell: ({ name }) => (
      <Select
        size="xs"
        miw={160}
        aria-label={`A rise in ${name}`}
        placeholder="Either way"
        clearable
        data={SIGNS}
        value={signs[name] ?? null}
        onChange={(next) => onChange({ ...draft, signs: { ...signs, [name]: next ?? undefined } })}
      />
    ),
  };
  const columns: Column<Variable>[] = [
    {
      header: "Series",
      width: "32%",
      cell: (each) => <SourceCell variable={each} library={library} onChange={replace(each)} />,
    },
    {
      header: "Taken as",
      cell: (each) => <TransformationCell variable={each} onChange={replace(each)} />,
    },
    {
      header: "Name in the model",
      cell: (each) => <NameCell variable={each} onChange={replace(each)} />,
    },
    ...(withSigns ? [sign] : []),
    {
      header: "Exogenous",
      cell: (each) => (
        <Checkbox
          size="xs"
          aria-label={`${each.name} is exogenous`}
          checked={exogenous.includes(each)}
          onChange={(event) => move(each, event.currentTarget.checked)}
        />
      ),
    },
    {
      header: "",
      cell: (each) => <RemoveCell variable={each} onRemove={() => replace(each)(null)} />,
    },
  ];
  return (
    <Panel
      title="The economy"
      note="Take a trending series as a change or as growth. A scenario's file of levels then goes through the same step."
    >
      {rows.length > 0 && <DataTable rows={rows} columns={columns} pageSize={40} />}
      <AddSeries
        label="Add a macro variable"
        library={library}
        onAdd={(source) =>
          onChange({ ...draft, macro: [...macro, { name: unusedName(source, rows), source }] })
        }
      />
    </Panel>
  );
}
