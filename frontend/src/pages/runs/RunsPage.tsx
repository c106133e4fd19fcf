import { Button } from "@mantine/core";
import { Link } from "react-router";

import { useMayChange } from "../../api/client";
import { useRuns } from "../../api/lists";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { RunTable } from "./RunTable";

export function RunsPage() {
  return (
    <Page
      title="Runs"
      lead="One year's losses from a portfolio's own PDs. A run needs no fitted model and takes no scenario."
      actions={
        useMayChange() && (
          <Button component={Link} to="/runs/new">
            New run
          </Button>
        )
      }
    >
      <Loaded query={useRuns()}>{(page) => <RunTable title="All runs" runs={page.items} />}</Loaded>
    </Page>
  );
}
