import { useState } from "react";

import { api } from "../../api/client";
import { givenColumn } from "../../components/columns";
import { type Column, DataTable, Pager } from "../../components/DataTable";
import { Loaded } from "../../components/Loaded";
import { Panel } from "../../components/Panel";

const PAGE_SIZE = 10;

export function RowsPanel({ id }: { id: string }) {
  const [page, setPage] = useState(0);
  const query = api.useQuery(
    "get",
    "/api/v1/portfolios/{id}/rows",
    { params: { path: { id }, query: { limit: PAGE_SIZE, offset: page * PAGE_SIZE } } },
    { placeholderData: (previous) => previous },
  );
  return (
    <Panel
      title="Rows as they were understood"
      note="PD and LGD are fractions here, and maturity is in years."
    >
      <Loaded query={query}>
        {({ columns, rows, total }) => {
          const shown = columns.map((header, at): Column<(typeof rows)[number]> => {
            if (header === "source_row")
              return { header: "Row in the file", value: (row) => row[at] };
            const numbers = rows.every((row) => row[at] === null || typeof row[at] === "number");
            return numbers
              ? givenColumn(header, rows, (row) => row[at] as number | null)
              : { header, value: (row) => row[at] };
          });
          return (
            <>
              <DataTable rows={rows} columns={shown} sortable={false} />
              {total > PAGE_SIZE && (
                <Pager
                  page={page}
                  pages={Math.ceil(total / PAGE_SIZE)}
                  rows={total}
                  onChange={setPage}
                />
              )}
            </>
          );
        }}
      </Loaded>
    </Panel>
  );
}
