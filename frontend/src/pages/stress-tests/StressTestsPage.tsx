import { Button } from "@mantine/core";
import { Link } from "react-router";

import { useMayChange } from "../../api/client";
import { useStressTests } from "../../api/lists";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { StressTestTable } from "./StressTestTable";

export function StressTestsPage() {
  return (
    <Page
      title="Stress tests"
      lead="A portfolio under a fitted model and several scenarios, on the same random numbers."
      actions={
        useMayChange() && (
          <Button component={Link} to="/stress-tests/new">
            New stress test
          </Button>
        )
      }
    >
      <Loaded query={useStressTests()}>
        {(page) => <StressTestTable title="All stress tests" tests={page.items} />}
      </Loaded>
    </Page>
  );
}
