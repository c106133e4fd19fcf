import {
  Button,
  Code,
  CopyButton,
  Group,
  Modal,
  NumberInput,
  Select,
  Stack,
  Text,
  TextInput,
} from "@mantine/core";
import { useState } from "react";

import { api, refetchAll, type Schemas } from "../../api/client";
import { FormDialog } from "../../components/FormDialog";
import { RoleField } from "../../components/RoleField";
import { asOptions, type Role } from "../../lib/access";

interface Props {
  identity: Schemas["Identity"];
  onClose: () => void;
}

export function NewToken({ identity, onClose }: Props) {
  const [name, setName] = useState("");
  const [role, setRole] = useState<Role>(identity.role === "viewer" ? "viewer" : "analyst");
  const [days, setDays] = useState<number | string>(90);
  const [workspace_id, setWorkspace] = useState<string | null>(identity.workspace.id);
  const create = api.useMutation("post", "/api/v1/tokens", { onSuccess: refetchAll, gcTime: 0 });
  if (create.data) return <Secret token={create.data.token} onClose={onClose} />;
  return (
    <FormDialog
      title="New token"
      verb="Create"
      ready={Boolean(name.trim() && days)}
      request={create}
      onSubmit={() => create.mutate({ body: { name, role, days: Number(days), workspace_id } })}
      onClose={onClose}
    >
      <TextInput
        label="Name"
        description="What will use it."
        value={name}
        onChange={(event) => setName(event.currentTarget.value)}
        data-autofocus
      />
      <RoleField value={role} onChange={setRole} highest={identity.role} />
      <Select
        label="Workspace"
        data={asOptions(identity.workspaces)}
        value={workspace_id}
        onChange={setWorkspace}
      />
      <NumberInput
        label="Days until it expires"
        allowDecimal={false}
        value={days}
        onChange={setDays}
      />
    </FormDialog>
  );
}

function Secret({ token, onClose }: { token: string; onClose: () => void }) {
  return (
    <Modal
      opened
      centered
      title="Your new token"
      onClose={onClose}
      closeOnClickOutside={false}
      withCloseButton={false}
    >
      <Stack>
        <Text>Copy it now. It is not stored, so it cannot be shown again.</Text>
        <Code block style={{ userSelect: "all" }}>
          {token}
        </Code>
        <Group justify="flex-end" gap="xs">
          {window.isSecureContext && (
            <CopyButton value={token}>
              {({ copied, copy }) => (
                <Button variant="default" onClick={copy}>
                  {copied ? "Copied" : "Copy"}
                </Button>
              )}
            </CopyButton>
          )}
          <Button onClick={onClose}>Done</Button>
        </Group>
      </Stack>
    </Modal>
  );
}
