import { Group, Select, Text, TextInput } from "@mantine/core";
import { useDebouncedValue } from "@mantine/hooks";
import { useState } from "react";

import { api, type Schemas } from "../../api/client";
import { Choice } from "../../components/Choice";
import { type Column, DataTable, Pager } from "../../components/DataTable";
import { DownloadMenu } from "../../components/DownloadMenu";
import { Empty } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { Panel } from "../../components/Panel";
import { asOptions } from "../../lib/access";
import { words } from "../../lib/format";
import { useUrlText } from "../../lib/url";
import type { Workspace } from "./directory";

type Entry = Schemas["AuditEntry"];
type Action = keyof typeof ACTIONS;
const PAGE = 25;
const MOST_THINGS = 3;
const ACTIONS = {
  uploaded: "Uploaded",
  ran: "Ran",
  exported: "Exported",
  deleted: "Deleted",
  saved: "Saved",
  cancelled: "Cancelled",
  read: "Read single loans",
  refused: "Was refused",
  created: "Created",
  changed: "Changed",
  revoked: "Revoked",
  restored: "Restored",
  "signed in": "Signed in",
  "signed out": "Signed out",
  "sign-in failed": "Failed to sign in",
};

export function AuditTrail({ workspaces }: { workspaces: Workspace[] }) {
  const [search, setSearch] = useUrlText("search");
  const [action, setAction] = useUrlText("action");
  const [workspace_id, setWorkspace] = useUrlText("workspace");
  const [since, setSince] = useUrlText("since");
  const [until, setUntil] = useUrlText("until");
  const [settled] = useDebouncedValue(search.trim(), 250);
  const given = Object.entries({ search: settled, action, workspace_id, since, until }).filter(
    ([, value]) => value,
  );
  const filter = new URLSearchParams(given).toString();
  const [paging, setPaging] = useState({ filter, page: 0 });
  const page = paging.filter === filter ? paging.page : 0;
  const events = api.useQuery(
    "get",
    "/api/v1/admin/audit",
    { params: { query: { ...Object.fromEntries(given), limit: PAGE, offset: page * PAGE } } },
    { placeholderData: (previous) => previous },
  );
  const file = (format: string) => `/admin/audit/export?format=${format}&${filter}`;
  return (
    <Panel
      title="Audit trail"
      note="Newest first, with times in UTC. The database refuses to change or remove an event."
      actions={
        <DownloadMenu compact files={{ "Excel workbook": file("xlsx"), CSV: file("csv") }} />
      }
    >
      <Group gap="xs" align="flex-end">
        <TextInput
          label="Search"
          placeholder="A person, a bank, a file or an id"
          flex={1}
          miw={200}
          defaultValue={search}
          onChange={(event) => setSearch(event.currentTarget.value)}
        />
        <Choice<Action>
          label="Action"
          placeholder="Any"
          clearable
          choices={ACTIONS}
          value={(action as Action) || null}
          onChange={(next) => setAction(next ?? "")}
        />
        <Select
          label="In workspace"
          placeholder="Any"
          clearable
          data={asOptions(workspaces)}
          value={workspace_id || null}
          onChange={(next) => setWorkspace(next ?? "")}
        />
        <TextInput
          type="date"
          label="From"
          defaultValue={since}
          onChange={(event) => setSince(event.currentTarget.value)}
        />
        <TextInput
          type="date"
          label="To"
          defaultValue={until}
          onChange={(event) => setUntil(event.currentTarget.value)}
        />
      </Group>
      <Loaded query={events}>
        {({ items, total }) =>
          total ? (
            <>
              <DataTable rows={items} columns={COLUMNS} pageSize={PAGE} sortable={false} />
              <Pager
                page={page}
                pages={Math.ceil(total / PAGE)}
                rows={total}
                onChange={(next) => setPaging({ filter, page: next })}
              />
            </>
          ) : (
            <Empty title="No event matches">Clear a filter above.</Empty>
          )
        }
      </Loaded>
    </Panel>
  );
}

const COLUMNS: Column<Entry>[] = [
  {
    header: "When",
    width: 160,
    value: ({ created_at }) => created_at.slice(0, 19).replace("T", " "),
  },
  {
    header: "Who",
    cell: ({ actor, via, address }) => <Lines first={actor} second={[via, address]} />,
  },
  { header: "Workspace", value: ({ workspace }) => workspace ?? "–" },
  { header: "Action", value: ({ action }) => ACTIONS[action as Action] ?? words(action) },
  {
    header: "What",
    width: "44%",
    cell: ({ things, detail, request, action }) => {
      const named = things
        .slice(0, MOST_THINGS)
        .map(({ kind, name }) => `${words(kind)} “${name}”`);
      if (things.length > MOST_THINGS) named.push(`${things.length - MOST_THINGS} more`);
      const [first, ...second] = [
        ...named,
        !things.some(({ name }) => name === detail) && detail,
        (action === "refused" || !(named.length || detail)) && request,
      ].filter(Boolean);
      return <Lines first={first || ""} second={second} />;
    },
  },
];

function Lines({ first, second }: { first: string; second: (string | false | null)[] }) {
  return (
    <div style={{ whiteSpace: "normal", overflowWrap: "anywhere" }}>
      {first}
      <Text size="xs" c="dimmed">
        {second.filter(Boolean).join(" · ")}
      </Text>
    </div>
  );
}
