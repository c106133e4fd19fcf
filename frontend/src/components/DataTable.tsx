import { Group, Pagination, Text, UnstyledButton } from "@mantine/core";
import {
  type ColumnDef,
  getCoreRowModel,
  getPaginationRowModel,
  getSortedRowModel,
  useReactTable,
} from "@tanstack/react-table";
import type { ReactNode } from "react";

import type { Cell } from "../lib/download";
import { counted } from "../lib/format";
import { explanationOf } from "../lib/glossary";
import { Explained, Term } from "./Term";

export interface Column<Row> {
  header: string;
  /** What is sorted and downloaded. A column without it holds only controls. */
  value?: (row: Row) => Cell;
  /** Downloaded beside the value, such as its standard error. */
  extra?: Record<string, (row: Row) => Cell>;
  cell?: (row: Row) => ReactNode;
  number?: boolean;
  /** For rows that the server sorts, largest first. */
  sorted?: { active: boolean; onClick: () => void };
  width?: number | string;
}

export interface TableProps<Row> {
  rows: Row[];
  columns: Column<Row>[];
  pageSize?: number;
  sortable?: boolean;
  marked?: (row: Row) => boolean;
}

export function DataTable<Row>({
  rows,
  columns,
  pageSize = 15,
  sortable = true,
  marked,
}: TableProps<Row>) {
  const definitions: ColumnDef<Row>[] = columns.map((column, index) => ({
    id: String(index),
    accessorFn: (row) => column.value?.(row) ?? undefined,
    enableSorting: sortable && Boolean(column.value),
    sortingFn: column.number ? "basic" : "alphanumeric",
    sortUndefined: "last",
  }));
  const table = useReactTable({
    data: rows,
    columns: definitions,
    initialState: { pagination: { pageSize } },
    autoResetPageIndex: false,
    getCoreRowModel: getCoreRowModel(),
    getSortedRowModel: getSortedRowModel(),
    getPaginationRowModel: getPaginationRowModel(),
  });
  const [page, pages] = [table.getState().pagination.pageIndex, table.getPageCount()];
  if (page > 0 && page >= pages) table.setPageIndex(0);

  return (
    <>
      <div style={{ overflowX: "auto" }} tabIndex={0}>
        <table className="data-table">
          <thead>
            <tr>
              {columns.map((column, index) => {
                const sorting = table.getColumn(String(index));
                const order = column.sorted?.active ? "desc" : sorting?.getIsSorted();
                return (
                  <th
                    key={index}
                    scope="col"
                    className={column.number ? "number" : undefined}
                    style={{ width: column.width }}
                    aria-sort={order ? `${order}ending` : undefined}
                  >
                    {column.sorted || sorting?.getCanSort() ? (
                      <Explained label={column.header}>
                        <UnstyledButton
                          className={explanationOf(column.header) && "term"}
                          onClick={column.sorted?.onClick ?? sorting?.getToggleSortingHandler()}
                        >
                          {column.header}
                          {order && (order === "asc" ? " ↑" : " ↓")}
                        </UnstyledButton>
                      </Explained>
                    ) : (
                      <Term>{column.header}</Term>
                    )}
                  </th>
                );
              })}
            </tr>
          </thead>
          <tbody>
            {table.getRowModel().rows.map(({ id, original }) => (
              <tr key={id} className={marked?.(original) ? "marked" : undefined}>
                {columns.map((column, index) => (
                  <td key={index} className={column.number ? "number" : undefined}>
                    {column.cell ? column.cell(original) : String(column.value?.(original) ?? "")}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {pages > 1 && (
        <Pager page={page} pages={pages} rows={rows.length} onChange={table.setPageIndex} />
      )}
    </>
  );
}

interface PagerProps {
  page: number;
  pages: number;
  rows: number;
  onChange: (page: number) => void;
}

export function Pager({ page, pages, rows, onChange }: PagerProps) {
  return (
    <Group justify="space-between">
      <Text size="xs" c="dimmed">
        {counted(rows, "row")}
      </Text>
      <Pagination
        size="sm"
        total={pages}
        value={page + 1}
        onChange={(number) => onChange(number - 1)}
        getControlProps={(control) => ({ "aria-label": `${control} page` })}
      />
    </Group>
  );
}
