import { Anchor } from "@mantine/core";
import { Link, useRouteError } from "react-router";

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

export function Crashed() {
  return (
    <Page title="This page could not be shown" lead="Nothing stored is affected. Try reloading it.">
      <ProblemAlert error={useRouteError()} />
    </Page>
  );
}
