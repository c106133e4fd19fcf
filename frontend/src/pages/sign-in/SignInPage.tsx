import { Button, Center, Group, Stack, Title } from "@mantine/core";
import { useEffect } from "react";
import { Navigate, useLocation, useNavigate, useSearchParams } from "react-router";

import { api, queryClient } from "../../api/client";
import { Loaded } from "../../components/Loaded";
import { ProblemAlert } from "../../components/ProblemAlert";
import logo from "../../shell/logo.svg";
import { SecretForm } from "./SecretForm";

/** Where she was going, kept while she is at the provider. */
const WANTED = "page after signing in";
const FAILURES = new Map([
  ["provider", "Single sign-on failed. The server's log tells its operator why."],
  ["expired", "That sign-in took too long, or began in another browser. Try again."],
  ["denied", "The provider did not sign you in."],
  [
    "account",
    "The provider knows you, but you have no account here that you can use. Ask an admin, who will find the cause in the audit trail.",
  ],
]);

export function SignInPage() {
  const { hash, state } = useLocation();
  const [params] = useSearchParams();
  const navigate = useNavigate();
  const wanted = typeof state === "string" ? state : "/";
  const methods = api.useQuery("get", "/api/v1/session/methods");
  const { mutate, error, isPending } = api.useMutation("post", "/api/v1/session", {
    onSuccess: () => {
      queryClient.clear();
      void navigate(wanted, { replace: true });
    },
  });
  // The link's secret follows a #, which keeps it out of servers' logs.
  useEffect(() => {
    if (hash.length > 1) mutate({ body: { token: hash.slice(1) } });
  }, [hash, mutate]);

  if (params.has("signed-in"))
    return <Navigate to={sessionStorage.getItem(WANTED) ?? "/"} replace />;
  const failure = FAILURES.get(params.get("failed") ?? "");
  return (
    <Center component="main" mih="90vh">
      <title>Sign in · Tailwatch</title>
      <Stack className="panel" w={420} p="xl">
        <Group gap={10}>
          <img src={logo} alt="" width={32} height={32} />
          <Title order={1} fz={26}>
            Tailwatch
          </Title>
        </Group>
        <ProblemAlert error={error ?? (failure && new Error(failure))} />
        <Loaded query={methods}>
          {(offered) => (
            <>
              {offered.single_sign_on && (
                <Button
                  component="a"
                  href="/api/v1/session/oidc"
                  onClick={() => sessionStorage.setItem(WANTED, wanted)}
                >
                  Sign in with single sign-on
                </Button>
              )}
              <SecretForm
                offered={offered}
                busy={isPending}
                onSubmit={(body) => mutate({ body })}
              />
            </>
          )}
        </Loaded>
      </Stack>
    </Center>
  );
}
