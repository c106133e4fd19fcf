import { Alert, Checkbox, MultiSelect, PasswordInput, Select, TextInput } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";

import { api, byId, client, useSession } from "../../api/client";
import { dataOf } from "../../api/jobs";
import { FormDialog } from "../../components/FormDialog";
import { RoleField } from "../../components/RoleField";
import { asOptions, PASSWORD_RULE } from "../../lib/access";
import { type Account, refetchDirectory, type Workspace } from "./directory";

interface Props {
  /** Left out for a new one. */
  account?: Account;
  workspaces: Workspace[];
  onClose: () => void;
}

export function AccountForm({ account, workspaces, onClose }: Props) {
  const identity = useSession().data;
  const hasProvider = api.useQuery("get", "/api/v1/session/methods").data?.single_sign_on;
  const [name, setName] = useState(account?.name ?? "");
  const [role, setRole] = useState(account?.role ?? "analyst");
  const [workspace_ids, setWorkspaces] = useState(
    (account?.workspaces ?? (workspaces.length === 1 ? workspaces : [])).map(({ id }) => id),
  );
  const [way, setWay] = useState<string | null>(account ? "same" : "password");
  const [password, setPassword] = useState("");
  const [disabled, setDisabled] = useState(account?.disabled ?? false);
  const save = useMutation({
    mutationFn: async () => {
      const body = {
        role,
        workspace_ids,
        password: way === "password" ? password : null,
        single_sign_on: way === "provider",
      };
      const request = account
        ? client.PATCH("/api/v1/admin/accounts/{id}", {
            ...byId(account.id),
            body: { ...body, disabled },
          })
        : client.POST("/api/v1/admin/accounts", { body: { ...body, name } });
      return dataOf(await request);
    },
    onSuccess: () => refetchDirectory().then(onClose),
  });
  const ways = [
    ...(account ? [{ value: "same", label: "As before" }] : []),
    { value: "password", label: account ? "A new password" : "A password" },
    ...(hasProvider ? [{ value: "provider", label: "Single sign-on" }] : []),
  ];
  return (
    <FormDialog
      title={account ? `Change ${account.name}` : "New account"}
      verb={account ? "Save" : "Create"}
      ready={Boolean(name.trim() && workspace_ids.length && (way !== "password" || password))}
      request={save}
      onSubmit={() => save.mutate()}
      onClose={onClose}
    >
      {!account && (
        <TextInput
          label="Name"
          description={
            way === "provider"
              ? "As the provider gives it, which is usually the email address."
              : "One word, or an email address."
          }
          value={name}
          onChange={(event) => setName(event.currentTarget.value)}
          autoComplete="off"
          data-autofocus
        />
      )}
      <RoleField value={role} onChange={setRole} />
      {role === "admin" && identity?.signed_in_with === "link" && (
        <Alert color="orange.9" bg="orange.0">
          The first admin ends the printed sign-in link. You will be signed out, and can sign in
          with this account.
        </Alert>
      )}
      <MultiSelect
        searchable
        label="Workspaces"
        data={asOptions(workspaces)}
        value={workspace_ids}
        onChange={setWorkspaces}
      />
      {ways.length > 1 && (
        <Select
          label="Signs in with"
          description={account && way !== "same" && "This ends the account's sessions and tokens."}
          data={ways}
          value={way}
          onChange={setWay}
        />
      )}
      {way === "password" && (
        <PasswordInput
          label="Password"
          description={PASSWORD_RULE}
          value={password}
          onChange={(event) => setPassword(event.currentTarget.value)}
          autoComplete="new-password"
        />
      )}
      {account && (
        <Checkbox
          label="Disabled"
          description="It cannot sign in, and its sessions and tokens end."
          checked={disabled}
          onChange={(event) => setDisabled(event.currentTarget.checked)}
        />
      )}
    </FormDialog>
  );
}
