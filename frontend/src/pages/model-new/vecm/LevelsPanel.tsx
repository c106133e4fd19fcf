import { ActionIcon, Group } from "@mantine/core";
import { IconArrowUp } from "@tabler/icons-react";

import { type Column, DataTable } from "../../../components/DataTable";
import { Panel } from "../../../components/Panel";
import {
  AddSeries,
  type Library,
  NameCell,
  RemoveCell,
  SourceCell,
  TransformationCell,
} from "../SeriesFields";
import type { Variable } from "../variables";
import { added, type Draft, movedUp, replaced } from "./draft";

interface Props {
  draft: Draft;
  library: Library;
  onChange: (draft: Draft) => void;
}

const FORMS = [
  "As it is",
  "Logarithm",
  "Log odds of a per cent",
  "Log odds of a fraction",
  "Annualised growth, %",
  "Yearly growth, %",
];

export function LevelsPanel({ draft, library, onChange }: Props) {
  const rows = draft.variables;
  const replace = (old: Variable) => (next: Variable | null) =>
    onChange(replaced(draft, old, next));
  const columns: Column<Variable>[] = [
    {
      header: "Series",
      width: "40%",
      cell: (each) => <SourceCell variable={each} library={library} onChange={replace(each)} />,
    },
    {
      header: "Taken as",
      cell: (each) => (
        <TransformationCell variable={each} choices={FORMS} onChange={replace(each)} />
      ),
    },
    {
      header: "Name in the model",
      cell: (each) => <NameCell variable={each} onChange={replace(each)} />,
    },
    {
      header: "",
      cell: (each) => (
        <Group gap={4} justify="flex-end" wrap="nowrap">
          {each !== rows[0] && (
            <ActionIcon
              size="sm"
              variant="subtle"
              color="gray"
              aria-label={`Move ${each.name} up`}
              onClick={() => onChange(movedUp(draft, each))}
            >
              <IconArrowUp size={16} />
            </ActionIcon>
          )}
          <RemoveCell variable={each} onRemove={() => replace(each)(null)} />
        </Group>
      ),
    },
  ];
  return (
    <Panel
      title="Credit quality and the economy"
      note="Start with the default or delinquency rate. Give levels, since the model takes the changes itself: prices and output as logarithms, interest rates as they are."
    >
      {rows.length > 0 && <DataTable rows={rows} columns={columns} pageSize={40} />}
      <AddSeries
        label={rows.length ? "Add a macro variable" : "Add the default measure"}
        library={library}
        onAdd={(source) => onChange(added(draft, source, library))}
      />
    </Panel>
  );
}
