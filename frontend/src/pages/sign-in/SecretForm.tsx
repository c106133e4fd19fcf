import {
  Anchor,
  Button,
  Code,
  Divider,
  PasswordInput,
  Stack,
  Text,
  TextInput,
} from "@mantine/core";
import { useState } from "react";

import type { Schemas } from "../../api/client";

interface Props {
  offered: Schemas["SignInMethods"];
  busy: boolean;
  onSubmit: (body: Schemas["SignIn"]) => void;
}

/** A name and a password, or a token. */
export function SecretForm({ offered, busy, onSubmit }: Props) {
  const [byToken, setByToken] = useState(!offered.password && !offered.single_sign_on);
  const [name, setName] = useState("");
  const [secret, setSecret] = useState("");
  const toggle = () => {
    setByToken(!byToken);
    setSecret("");
  };
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(byToken ? { token: secret } : { name, password: secret });
      }}
    >
      <Stack>
        {(byToken || offered.password) && (
          <>
            {offered.single_sign_on && <Divider label="or" />}
            {byToken ? (
              <Text c="dimmed">
                Open the link that <Code>tailwatch serve</Code> printed, or paste a token from{" "}
                <Code>tailwatch token create</Code>.
              </Text>
            ) : (
              <TextInput
                label="Name"
                value={name}
                onChange={(event) => setName(event.currentTarget.value)}
                autoComplete="username"
                autoFocus={!offered.single_sign_on}
              />
            )}
            <PasswordInput
              label={byToken ? "Token" : "Password"}
              value={secret}
              onChange={(event) => setSecret(event.currentTarget.value)}
              autoComplete={byToken ? "off" : "current-password"}
              autoFocus={byToken}
            />
            <Button
              type="submit"
              variant={offered.single_sign_on ? "default" : "filled"}
              loading={busy}
              disabled={!secret.trim() || !(byToken || name.trim())}
            >
              Sign in
            </Button>
          </>
        )}
        {(offered.password || (offered.single_sign_on && !byToken)) && (
          <Anchor component="button" type="button" fz="sm" onClick={toggle}>
            {byToken ? "Use a password" : "Use a token"}
          </Anchor>
        )}
      </Stack>
    </form>
  );
}
