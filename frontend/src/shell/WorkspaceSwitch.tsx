import { Select, Text } from "@mantine/core";

import { api, problemOf, type Schemas } from "../api/client";
import { asOptions } from "../lib/access";

export function WorkspaceSwitch({ identity }: { identity: Schemas["Identity"] }) {
  const { workspace, workspaces } = identity;
  const move = api.useMutation("put", "/api/v1/session/workspace", {
    // A fresh page, so that nothing of the other workspace stays on it.
    onSuccess: () => window.location.assign("/"),
  });
  if (workspaces.length === 1)
    return (
      workspace.id !== "default" && (
        <Text size="sm" px={12} pb="sm" fw={500} c="white" style={{ overflowWrap: "anywhere" }}>
          {workspace.name}
        </Text>
      )
    );
  return (
    <Select
      size="xs"
      mx={8}
      mb="sm"
      label="Workspace"
      data={asOptions(workspaces)}
      value={workspace.id}
      onChange={(id) => id && move.mutate({ body: { workspace_id: id } })}
      error={move.error && problemOf(move.error).detail}
      styles={{ error: { color: "white" } }}
    />
  );
}
