import { Group } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { useHistories } from "../../api/lists";
import { GeneratedBadge, VersionBadge } from "../../components/Badges";
import { countColumn, dateColumn } from "../../components/columns";
import { NothingYet } from "../../components/Empty";
import { FileDrop } from "../../components/FileDrop";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { TablePanel } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";

type History = Schemas["HistoryView"];

export function HistoriesPage() {
  return (
    <Page
      title="Histories"
      lead="Tables of past loans, loan applications or listed firms, to fit models on or to work out Merton PDs from."
    >
      <FileDrop into="histories" />
      <Loaded query={useHistories()}>
        {(page) => (
          <TablePanel
            title="All versions"
            rows={page.items}
            empty={<NothingYet title="No histories yet">Drop one above.</NothingYet>}
            columns={[
              {
                header: "History",
                value: ({ name }) => name,
                cell: (each) => (
                  <Group gap={6}>
                    <TextLink to={`/histories/${each.id}`}>{each.name}</TextLink>
                    <VersionBadge of={each} />
                    <GeneratedBadge of={each} />
                  </Group>
                ),
              },
              { header: "File", value: ({ file_name }) => file_name },
              countColumn<History>("Rows", ({ summary }) => summary.rows),
              countColumn<History>("Columns", ({ summary }) => Object.keys(summary.columns).length),
              dateColumn<History>("Uploaded", ({ created_at }) => created_at),
            ]}
          />
        )}
      </Loaded>
    </Page>
  );
}
