import { Button, PasswordInput, Stack, Text } from "@mantine/core";
import { useState } from "react";

import { api } from "../../api/client";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { PASSWORD_RULE } from "../../lib/access";

const BLANK = { current: "", new: "", again: "" };

export function PasswordPanel({ name }: { name: string }) {
  const [typed, setTyped] = useState(BLANK);
  const change = api.useMutation("put", "/api/v1/session/password", {
    onSuccess: () => setTyped(BLANK),
  });
  const field = (key: keyof typeof BLANK) => ({
    value: typed[key],
    autoComplete: key === "current" ? "current-password" : "new-password",
    onChange: (event: { currentTarget: HTMLInputElement }) =>
      setTyped({ ...typed, [key]: event.currentTarget.value }),
  });
  const { again, ...body } = typed;
  return (
    <Panel title="Password" note="Changing it signs your other browsers out. Your tokens stay.">
      <form
        onSubmit={(event) => {
          event.preventDefault();
          change.mutate({ body });
        }}
      >
        <Stack maw={380} gap="sm">
          {/* Tells a password manager whose password this is. */}
          <input hidden readOnly autoComplete="username" value={name} />
          <PasswordInput label="Current password" {...field("current")} />
          <PasswordInput label="New password" description={PASSWORD_RULE} {...field("new")} />
          <PasswordInput
            label="New password again"
            error={!body.new.startsWith(again) && "The two differ."}
            {...field("again")}
          />
          <ProblemAlert error={change.error} />
          {change.isSuccess && <Text role="status">Your password is changed.</Text>}
          <Button
            type="submit"
            w="fit-content"
            loading={change.isPending}
            disabled={!body.current || !again || again !== body.new}
          >
            Change password
          </Button>
        </Stack>
      </form>
    </Panel>
  );
}
