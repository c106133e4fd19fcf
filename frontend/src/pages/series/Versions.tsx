import { Button } from "@mantine/core";
import { Link } from "react-router";

import type { Schemas } from "../../api/client";
import { dateColumn, givenColumn } from "../../components/columns";
import { Empty } from "../../components/Empty";
import { Notices } from "../../components/Notices";
import { TablePanel } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";
import { repeated } from "../../lib/url";
import { MOST_PLOTTED } from "../series-library/SeriesLibraryPage";
import { spanColumns } from "../series-library/spanColumns";

export function Revisions({
  revisions: { added, changed, removed, notices },
}: {
  revisions: Schemas["Revisions"];
}) {
  const rows = Object.entries({ Revised: changed, Removed: removed, Added: added }).flatMap(
    ([what, each]) => each.map((revision) => ({ what, ...revision })),
  );
  return (
    <TablePanel
      title="Revisions"
      note={`Against the version before: ${changed.length} revised, ${added.length} added, ${removed.length} removed.`}
      rows={rows}
      pageSize={8}
      empty={<Empty title="No value differs" />}
      columns={[
        { header: "Period", value: ({ period }) => period },
        { header: "Change", value: ({ what }) => what },
        givenColumn("Before", rows, (row) => row.old),
        givenColumn("Now", rows, (row) => row.new),
      ]}
    >
      <Notices warning notices={notices} />
    </TablePanel>
  );
}

export function Versions({
  versions,
  current,
}: {
  versions: Schemas["SeriesBrief"][];
  current: string;
}) {
  const newest = versions.slice(0, MOST_PLOTTED).map(({ id }) => id);
  return (
    <TablePanel
      title="Versions"
      actions={
        <Button
          variant="subtle"
          size="compact-xs"
          component={Link}
          to={`/series?${repeated("plot", newest)}`}
        >
          Plot them together
        </Button>
      }
      rows={versions}
      marked={({ id }) => id === current}
      columns={[
        {
          header: "Version",
          value: ({ version }) => version,
          cell: ({ id, version }) => <TextLink to={`/series/${id}`}>Version {version}</TextLink>,
        },
        { header: "File", value: ({ file_name }) => file_name },
        ...spanColumns(),
        dateColumn<Schemas["SeriesBrief"]>("Stored", ({ created_at }) => created_at),
      ]}
    />
  );
}
