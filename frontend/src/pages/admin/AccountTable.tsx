import { Button, Group } from "@mantine/core";
import { useState } from "react";

import { byId, client } from "../../api/client";
import { WarningBadge } from "../../components/Badges";
import { DeleteButton } from "../../components/DeleteButton";
import { Empty } from "../../components/Empty";
import { TablePanel } from "../../components/TablePanel";
import { dateTime, words } from "../../lib/format";
import { AccountForm } from "./AccountForm";
import { type Account, type Directory, refetchDirectory } from "./directory";

export function AccountTable({ accounts, workspaces }: Directory) {
  const [editing, edit] = useState<{ account?: Account }>();
  return (
    <TablePanel
      title="Accounts"
      note="A change counts from the person's next request."
      actions={
        <Button size="xs" onClick={() => edit({})}>
          New account
        </Button>
      }
      rows={accounts}
      pageSize={25}
      empty={
        <Empty title="No accounts">
          Working alone, you need none. For a team, add one for each person.
        </Empty>
      }
      columns={[
        {
          header: "Account",
          value: ({ name }) => name,
          extra: { Disabled: ({ disabled }) => disabled },
          cell: ({ name, disabled }) => (
            <Group gap={6}>
              {name}
              {disabled && <WarningBadge>Disabled</WarningBadge>}
            </Group>
          ),
        },
        { header: "Role", value: ({ role }) => words(role) },
        {
          header: "Workspaces",
          value: (each) => each.workspaces.map(({ name }) => name).join(", "),
        },
        {
          header: "Signs in with",
          value: ({ single_sign_on }) => (single_sign_on ? "Single sign-on" : "Password"),
        },
        {
          header: "Last signed in",
          number: true,
          value: ({ signed_in_at }) => signed_in_at,
          cell: ({ signed_in_at }) => (signed_in_at ? dateTime(signed_in_at) : "Never"),
        },
        {
          header: "",
          cell: (account) => (
            <Group gap={4} justify="flex-end" wrap="nowrap">
              <Button variant="subtle" size="compact-xs" onClick={() => edit({ account })}>
                Change
              </Button>
              <DeleteButton
                compact
                what={`the account ${account.name} and its tokens, but not its work or its audit trail`}
                remove={() => client.DELETE("/api/v1/admin/accounts/{id}", byId(account.id))}
                onDeleted={() => void refetchDirectory()}
              />
            </Group>
          ),
        },
      ]}
    >
      {editing && (
        <AccountForm {...editing} workspaces={workspaces} onClose={() => edit(undefined)} />
      )}
    </TablePanel>
  );
}
