import { Anchor } from "@mantine/core";
import { Link, Outlet, useRouteError } from "react-router";

import { useSession } from "../api/client";
import { Empty } from "../components/Empty";
import { Page } from "../components/Page";
import { ProblemAlert } from "../components/ProblemAlert";

export function NotFound() {
  return (
    <Page title="No such page">
      <Empty title="This address leads nowhere">
        <Anchor component={Link} to="/">
          Go to the overview
        </Anchor>
      </Empty>
    </Page>
  );
}

/** Stands in for a page whose requests the server would refuse. */
export function NeedsRole({ least }: { least: "analyst" | "admin" }) {
  const role = useSession().data?.role;
  if (role === "admin" || role === least) return <Outlet />;
  return (
    <Page title={`This page is for ${least}s`}>
      <Empty title={`Your role is ${role}`}>
        An admin can give you another.{" "}
        <Anchor component={Link} to="/">
          Go to the overview
        </Anchor>
      </Empty>
    </Page>
  );
}

export function Crashed() {
  return (
    <Page title="This page could not be shown" lead="Nothing stored is affected. Try reloading it.">
      <ProblemAlert error={useRouteError()} />
    </Page>
  );
}
