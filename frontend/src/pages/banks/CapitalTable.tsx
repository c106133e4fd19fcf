import { Button, Group } from "@mantine/core";

import { byId, client, refetchAll, type Schemas, useMayChange } from "../../api/client";
import { GeneratedBadge } from "../../components/Badges";
import { givenColumn } from "../../components/columns";
import type { Column } from "../../components/DataTable";
import { DeleteButton } from "../../components/DeleteButton";
import { NothingYet } from "../../components/Empty";
import { TablePanel } from "../../components/TablePanel";
import { AMOUNTS } from "./figures";

type Figures = Schemas["BankFiguresView"];

interface Props {
  figures: Figures[];
  onChange?: (figures: Figures) => void;
}

export function CapitalTable({ figures, onChange }: Props) {
  const mayChange = useMayChange();
  const optional: Column<Figures>[] = [
    {
      header: "Date",
      value: ({ as_of }) => as_of,
      cell: ({ as_of }) => <span className="nowrap">{as_of ?? "–"}</span>,
    },
    ...Object.entries(AMOUNTS).map(([key, header]) =>
      givenColumn(header, figures, (each) => each[key as keyof typeof AMOUNTS] ?? null),
    ),
    { header: "Currency", value: ({ currency }) => currency },
    { header: "Unit", value: ({ unit }) => unit },
    { header: "File", value: ({ file_name }) => file_name },
  ];
  return (
    <TablePanel
      title="Capital"
      note="An exercise keeps the figures that it was run with, whatever is changed here."
      rows={figures}
      pageSize={25}
      empty={
        <NothingYet title="No capital yet">
          Without it an exercise gives losses, but no ratios or breaches.
        </NothingYet>
      }
      columns={[
        {
          header: "Bank",
          value: ({ bank }) => bank,
          cell: (each) => (
            <Group gap={6}>
              {each.bank}
              <GeneratedBadge of={each} />
            </Group>
          ),
        },
        ...optional.filter(({ value }) => figures.some((each) => value?.(each) != null)),
        {
          header: "",
          cell: (each) =>
            mayChange &&
            onChange && (
              <Group gap={0} wrap="nowrap" justify="flex-end">
                <Button variant="subtle" size="compact-xs" onClick={() => onChange(each)}>
                  Change
                </Button>
                <DeleteButton
                  compact
                  what={`the figures of ${each.bank}${each.as_of ? ` at ${each.as_of}` : ""}`}
                  remove={() => client.DELETE("/api/v1/banks/{id}", byId(each.id))}
                  onDeleted={() => void refetchAll()}
                />
              </Group>
            ),
        },
      ]}
    />
  );
}
