import { Button } from "@mantine/core";
import { Link, useNavigate } from "react-router";

import { api, byId, client, type Schemas, useMayChange } from "../../api/client";
import { GeneratedBadge } from "../../components/Badges";
import { DeleteButton } from "../../components/DeleteButton";
import { DownloadMenu } from "../../components/DownloadMenu";
import { Loaded } from "../../components/Loaded";
import { Page } from "../../components/Page";
import { ProblemAlert } from "../../components/ProblemAlert";
import { TextLink } from "../../components/TextLink";
import { JobState } from "../../components/JobState";
import { saveJson } from "../../lib/download";
import { dateTime } from "../../lib/format";
import { portfolioLabel } from "../../lib/labels";
import { useRouteId } from "../../lib/url";
import { Result } from "./Result";

export function RunPage() {
  const run = api.useQuery("get", "/api/v1/simulations/{id}", byId(useRouteId()));
  return <Loaded query={run}>{(found) => <Run key={found.id} run={found} />}</Loaded>;
}

function Run({ run }: { run: Schemas["SimulationView"] }) {
  const { id, portfolio, result } = run;
  const navigate = useNavigate();
  const mayChange = useMayChange();
  const cancel = api.useMutation("post", "/api/v1/simulations/{id}/cancel");
  const files = {
    "Workbook of all figures": `/simulations/${id}/export`,
    "Percentiles as CSV": `/simulations/${id}/export?format=csv`,
    "Result as JSON": `/simulations/${id}/export?format=json`,
    "Model, for the command line": () => saveJson("model", run.spec.model),
  };
  return (
    <Page
      title={run.name}
      parent={{ label: "Runs", to: "/runs" }}
      badges={<GeneratedBadge of={portfolio} />}
      lead={
        <>
          <TextLink to={`/portfolios/${portfolio.id}`}>{portfolioLabel(portfolio)}</TextLink> ·{" "}
          {dateTime(run.created_at)}
        </>
      }
      actions={
        <>
          <DeleteButton
            what={`the run ${run.name}`}
            remove={() => client.DELETE("/api/v1/simulations/{id}", byId(id))}
            onDeleted={() => void navigate("/runs")}
          />
          {mayChange && (
            <Button variant="default" component={Link} to={`/runs/new?copy=${id}`}>
              Change and run again
            </Button>
          )}
          {result && <DownloadMenu files={files} />}
        </>
      }
    >
      <JobState job={run} noun="run" doing="Simulating" onCancel={() => cancel.mutate(byId(id))} />
      <ProblemAlert error={cancel.error} />
      {result && <Result run={run} result={result} />}
    </Page>
  );
}
