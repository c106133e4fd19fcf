import { Button, Group, Text } from "@mantine/core";
import { useState } from "react";

import { api, byId, refetchAll, type Schemas, useSession } from "../../api/client";
import { useList } from "../../api/lists";
import { WarningBadge } from "../../components/Badges";
import { dateColumn } from "../../components/columns";
import type { Column } from "../../components/DataTable";
import { Empty } from "../../components/Empty";
import { FormDialog } from "../../components/FormDialog";
import { Loaded } from "../../components/Loaded";
import { TablePanel } from "../../components/TablePanel";
import { words } from "../../lib/format";
import { NewToken } from "./NewToken";

type Token = Schemas["TokenView"];
type Whose = "tokens" | "admin/tokens";

export function TokenTable({ whose }: { whose: Whose }) {
  const [adding, setAdding] = useState(false);
  const [ending, setEnding] = useState<Token>();
  const identity = useSession().data;
  const mayAdd = identity && (identity.account_id || identity.role === "admin");
  const owner: Column<Token>[] =
    whose === "tokens" ? [] : [{ header: "Account", value: ({ account }) => account ?? "–" }];
  return (
    <Loaded query={useList(`/api/v1/${whose}`)}>
      {({ items }) => (
        <TablePanel
          title="API tokens"
          note="A token lets a program use the REST API in one workspace. It never has more rights than its account."
          actions={
            mayAdd && (
              <Button size="xs" onClick={() => setAdding(true)}>
                New token
              </Button>
            )
          }
          rows={items}
          empty={<Empty title="No tokens">The dashboard needs none.</Empty>}
          columns={[
            {
              header: "Token",
              value: ({ name }) => name,
              cell: ({ name, expired }) => (
                <Group gap={6}>
                  {name}
                  {expired && <WarningBadge>Expired</WarningBadge>}
                </Group>
              ),
            },
            ...owner,
            { header: "Role", value: ({ role }) => words(role) },
            { header: "Workspace", value: ({ workspace }) => workspace.name },
            dateColumn<Token>("Created", ({ created_at }) => created_at),
            dateColumn<Token>("Expires", ({ expires_at }) => expires_at),
            {
              header: "",
              number: true,
              cell: (token) => (
                <Button variant="subtle" size="compact-xs" onClick={() => setEnding(token)}>
                  Revoke
                </Button>
              ),
            },
          ]}
        >
          {adding && identity && <NewToken identity={identity} onClose={() => setAdding(false)} />}
          {ending && <Revoke whose={whose} token={ending} onClose={() => setEnding(undefined)} />}
        </TablePanel>
      )}
    </Loaded>
  );
}

function Revoke({ whose, token, onClose }: { whose: Whose; token: Token; onClose: () => void }) {
  const revoke = api.useMutation("delete", `/api/v1/${whose}/{id}`, {
    onSuccess: () => refetchAll().then(onClose),
  });
  return (
    <FormDialog
      title="Revoke for good?"
      verb="Revoke"
      ready
      request={revoke}
      onSubmit={() => revoke.mutate(byId(token.id))}
      onClose={onClose}
    >
      <Text>Whatever uses “{token.name}” is refused from now on.</Text>
    </FormDialog>
  );
}
