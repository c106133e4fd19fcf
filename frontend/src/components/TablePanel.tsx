import { Button } from "@mantine/core";
import { IconDownload } from "@tabler/icons-react";
import type { ReactNode } from "react";

import { saveCsv } from "../lib/download";
import { DataTable, type TableProps } from "./DataTable";
import { Panel, type PanelProps } from "./Panel";

type Props<Row> = TableProps<Row> & PanelProps & { title: string; empty?: ReactNode };

/** A table with a heading, which downloads with every digit. */
export function TablePanel<Row>({ title, note, actions, children, empty, ...table }: Props<Row>) {
  const button = table.rows.length > 0 && (
    <DownloadButton format="CSV" of={title} onClick={() => saveTable(title, table)} />
  );
  return (
    <Panel
      title={title}
      note={note}
      actions={
        <>
          {actions}
          {button}
        </>
      }
    >
      {table.rows.length ? <DataTable {...table} /> : empty}
      {children}
    </Panel>
  );
}

export function saveTable<Row>(name: string, { rows, columns }: TableProps<Row>) {
  const fields = columns.flatMap(({ header, value, extra }) =>
    value ? [[header, value] as const, ...Object.entries(extra ?? {})] : [],
  );
  saveCsv(name, [
    fields.map(([header]) => header),
    ...rows.map((row) => fields.map(([, value]) => value(row))),
  ]);
}

export function DownloadButton({
  format,
  of,
  onClick,
}: {
  format: string;
  of: string;
  onClick: () => void;
}) {
  return (
    <Button
      variant="subtle"
      size="compact-xs"
      leftSection={<IconDownload size={13} />}
      aria-label={`Download ${of} as ${format}`}
      onClick={onClick}
    >
      {format}
    </Button>
  );
}
