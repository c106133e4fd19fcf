import { Button, Group, TextInput } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";

import { byId, client } from "../../api/client";
import { dataOf } from "../../api/jobs";
import { DeleteButton } from "../../components/DeleteButton";
import { FormDialog } from "../../components/FormDialog";
import { TablePanel } from "../../components/TablePanel";
import { type Directory, refetchDirectory, type Workspace } from "./directory";

export function WorkspaceTable({ accounts, workspaces }: Directory) {
  const [editing, edit] = useState<{ workspace?: Workspace }>();
  const members = ({ id }: Workspace) =>
    accounts.filter((account) => account.workspaces.some((each) => each.id === id));
  return (
    <TablePanel
      title="Workspaces"
      note="Only its members see what a workspace holds. Choose them under Accounts."
      actions={
        <Button size="xs" onClick={() => edit({})}>
          New workspace
        </Button>
      }
      rows={workspaces}
      columns={[
        { header: "Workspace", value: ({ name }) => name },
        {
          header: "Members",
          value: (each) =>
            members(each)
              .map(({ name }) => name)
              .join(", ") || "–",
        },
        {
          header: "",
          cell: (workspace) => (
            <Group gap={4} justify="flex-end" wrap="nowrap">
              {workspace.id !== "default" && members(workspace).length === 0 && (
                <DeleteButton
                  compact
                  what={`the workspace “${workspace.name}” and its tokens, if it holds no data`}
                  remove={() => client.DELETE("/api/v1/admin/workspaces/{id}", byId(workspace.id))}
                  onDeleted={() => void refetchDirectory()}
                />
              )}
              <Button variant="subtle" size="compact-xs" onClick={() => edit({ workspace })}>
                Rename
              </Button>
            </Group>
          ),
        },
      ]}
    >
      {editing && <WorkspaceForm {...editing} onClose={() => edit(undefined)} />}
    </TablePanel>
  );
}

function WorkspaceForm({ workspace, onClose }: { workspace?: Workspace; onClose: () => void }) {
  const [name, setName] = useState(workspace?.name ?? "");
  const save = useMutation({
    mutationFn: async () => {
      const request = workspace
        ? client.PATCH("/api/v1/admin/workspaces/{id}", { ...byId(workspace.id), body: { name } })
        : client.POST("/api/v1/admin/workspaces", { body: { name } });
      return dataOf(await request);
    },
    onSuccess: () => refetchDirectory().then(onClose),
  });
  return (
    <FormDialog
      title={workspace ? `Rename ${workspace.name}` : "New workspace"}
      verb={workspace ? "Save" : "Create"}
      ready={Boolean(name.trim())}
      request={save}
      onSubmit={() => save.mutate()}
      onClose={onClose}
    >
      <TextInput
        label="Name"
        value={name}
        onChange={(event) => setName(event.currentTarget.value)}
        data-autofocus
      />
    </FormDialog>
  );
}
