import { Button, Center, Code, Group, PasswordInput, Stack, Text, Title } from "@mantine/core";
import { useEffect, useState } from "react";
import { useLocation, useNavigate } from "react-router";

import { api, queryClient } from "../../api/client";
import { ProblemAlert } from "../../components/ProblemAlert";
import logo from "../../shell/logo.svg";

export function SignInPage() {
  const { hash, state } = useLocation();
  const navigate = useNavigate();
  const [token, setToken] = useState("");
  const { mutate, error, isPending } = api.useMutation("post", "/api/v1/session", {
    onSuccess: () => {
      queryClient.clear();
      void navigate(typeof state === "string" ? state : "/", { replace: true });
    },
  });
  // The link's secret follows a #, which keeps it out of servers' logs.
  useEffect(() => {
    if (hash.length > 1) mutate({ body: { token: hash.slice(1) } });
  }, [hash, mutate]);

  return (
    <Center component="main" h="90vh">
      <title>Sign in · Tailwatch</title>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          mutate({ body: { token } });
        }}
      >
        <Stack className="panel" w={420} p="xl">
          <Group gap={10}>
            <img src={logo} alt="" width={32} height={32} />
            <Title order={1} fz={26}>
              Tailwatch
            </Title>
          </Group>
          <Text c="dimmed">
            Open the link that <Code>tailwatch serve</Code> printed, or paste a token from{" "}
            <Code>tailwatch token create</Code>.
          </Text>
          <PasswordInput
            label="Token"
            value={token}
            onChange={(event) => setToken(event.currentTarget.value)}
            autoComplete="off"
            autoFocus
          />
          <ProblemAlert error={error} />
          <Button type="submit" loading={isPending} disabled={!token.trim()}>
            Sign in
          </Button>
        </Stack>
      </form>
    </Center>
  );
}
