import { Button, Group, Select, Stack } from "@mantine/core";
import { Link, useNavigate } from "react-router";

import { api, byId, client, type Schemas, useMayChange } from "../../api/client";
import { GeneratedBadge } from "../../components/Badges";
import { DeleteButton } from "../../components/DeleteButton";
import { DownloadMenu } from "../../components/DownloadMenu";
import { Facts } from "../../components/Facts";
import { JobState } from "../../components/JobState";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { ScaleSwitch, useScale } from "../../components/ScaleSwitch";
import { Sections } from "../../components/Sections";
import { TextLink } from "../../components/TextLink";
import { dateTime } from "../../lib/format";
import { portfolioLabel } from "../../lib/labels";
import { useRouteId, useUrlText } from "../../lib/url";

type Test = Schemas["StressTestBrief"];

export function StressTestPage() {
  const test = api.useQuery("get", "/api/v1/stress-tests/{id}", {
    params: { path: { id: useRouteId() }, query: { result: false } },
  });
  return <Loaded query={test}>{(found) => <Details key={found.id} test={found} />}</Loaded>;
}

function Details({ test }: { test: Test }) {
  const { id, portfolio, model } = test;
  const navigate = useNavigate();
  const [[scale], [bank]] = [useScale(), useUrlText("bank")];
  const cancel = api.useMutation("post", "/api/v1/stress-tests/{id}/cancel");
  const finished = test.status === "succeeded";
  const files = {
    "Workbook of this page": `/stress-tests/${id}/export?${new URLSearchParams({ scale, ...(bank && { bank }) })}`,
    "Whole result as JSON": `/stress-tests/${id}/export?format=json`,
  };
  return (
    <Page
      title={test.name}
      parent={{ label: "Stress tests", to: "/stress-tests" }}
      badges={<GeneratedBadge of={{ generated: portfolio.generated || model.generated }} />}
      lead={
        <>
          <TextLink to={`/portfolios/${portfolio.id}`}>{portfolioLabel(portfolio)}</TextLink> under{" "}
          <TextLink to={`/models/${model.id}`}>{model.name}</TextLink> · {dateTime(test.created_at)}
        </>
      }
      actions={
        <>
          <DeleteButton
            what={`the stress test ${test.name}`}
            remove={() => client.DELETE("/api/v1/stress-tests/{id}", byId(id))}
            onDeleted={() => void navigate("/stress-tests")}
          />
          {useMayChange() && (
            <Button variant="default" component={Link} to={`/stress-tests/new?copy=${id}`}>
              Change and run again
            </Button>
          )}
          {finished && <DownloadMenu files={files} />}
        </>
      }
    >
      <JobState
        job={test}
        noun="stress test"
        doing="Simulating"
        onCancel={() => cancel.mutate(byId(id))}
      />
      <ProblemAlert error={cancel.error} />
      {finished && <Comparison test={test} />}
    </Page>
  );
}

function Comparison({ test }: { test: Test }) {
  const [[scale], [bank, setBank]] = [useScale(), useUrlText("bank")];
  const report = api.useQuery(
    "get",
    "/api/v1/stress-tests/{id}/report",
    { params: { path: { id: test.id }, query: { scale, bank: bank || undefined } } },
    { staleTime: Infinity, placeholderData: (previous) => previous },
  );
  const scenarios = test.scenarios.map(({ id, name, version }) => (
    <div key={name}>
      {id ? (
        <TextLink to={`/scenarios/${id}?model=${test.model.id}`}>
          {name} (version {version})
        </TextLink>
      ) : (
        `${name}: the model's own forecast`
      )}
    </div>
  ));
  return (
    <Loaded query={report}>
      {({ banks, warnings, notices, sections, facts }) => (
        <>
          <Group gap="sm">
            {banks.length > 1 && (
              <Select
                aria-label="Bank"
                w={320}
                searchable
                data={[{ value: "", label: `All ${banks.length} banks together` }, ...banks]}
                value={bank}
                onChange={(next) => setBank(next ?? "")}
              />
            )}
            <ScaleSwitch amountLabel={test.portfolio.amount_label} />
          </Group>
          {/* Until the new figures come, the old ones must not pass for them. */}
          <Stack opacity={report.isPlaceholderData ? 0.3 : 1}>
            <Sections sections={sections.slice(0, 1)} />
            <Notices warning notices={warnings} />
            <Sections sections={sections.slice(1)} />
          </Stack>
          <Panel title="How it was made">
            <Facts facts={[["Scenarios", scenarios], ...Object.entries(facts)]} />
            <Notices notices={notices} />
          </Panel>
        </>
      )}
    </Loaded>
  );
}
