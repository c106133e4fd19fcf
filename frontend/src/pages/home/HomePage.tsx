import { SimpleGrid, Text } from "@mantine/core";

import { api, byId, type Schemas } from "../../api/client";
import { usePortfolios, useRuns, useStressTests } from "../../api/lists";
import { GeneratedBadge } from "../../components/Badges";
import { ChartPanel } from "../../components/ChartPanel";
import { FileDrop } from "../../components/FileDrop";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { TextLink } from "../../components/TextLink";
import { portfolioLabel } from "../../lib/labels";
import { HeadlineFigures } from "../run/HeadlineFigures";
import { RunTable } from "../runs/RunTable";
import { StressTestTable } from "../stress-tests/StressTestTable";

const RECENT = 6;

export function HomePage() {
  return (
    <Loaded query={useRuns()}>
      {({ items }) => {
        const latest = items.find(({ status }) => status === "succeeded");
        const lead = latest && (
          <>
            The latest result: <TextLink to={`/runs/${latest.id}`}>{latest.name}</TextLink> on{" "}
            <TextLink to={`/portfolios/${latest.portfolio_id}`}>
              {portfolioLabel(latest.portfolio)}
            </TextLink>
          </>
        );
        return (
          <Page
            title="Overview"
            lead={
              lead ?? "Credit loss distributions, VaR and expected shortfall for banks' loan books."
            }
            badges={latest && <GeneratedBadge of={latest.portfolio} />}
          >
            {latest && <LatestResult run={latest} />}
            <RecentStressTests />
            <FileDrop into="portfolios" />
            {items.length ? (
              <RunTable title="Recent runs" runs={items.slice(0, RECENT)} />
            ) : (
              <FirstSteps />
            )}
          </Page>
        );
      }}
    </Loaded>
  );
}

function LatestResult({ run }: { run: Schemas["SimulationBrief"] }) {
  const result = api.useQuery("get", "/api/v1/simulations/{id}", byId(run.id)).data?.result;
  const charts = api.useQuery("get", "/api/v1/simulations/{id}/charts", byId(run.id)).data;
  return (
    <>
      <Notices warning notices={result?.warnings} />
      {result && (
        <HeadlineFigures figures={result} scale="amount" amountLabel={run.portfolio.amount_label} />
      )}
      <SimpleGrid cols={{ base: 1, md: 2 }}>
        <ChartPanel title="Loss distribution" chart={charts?.histogram} height={260} />
        <ChartPanel title="The tail" chart={charts?.exceedance} height={260} />
      </SimpleGrid>
    </>
  );
}

function RecentStressTests() {
  const tests = useStressTests().data?.items.slice(0, RECENT) ?? [];
  return tests.length > 0 && <StressTestTable title="Recent stress tests" tests={tests} />;
}

function FirstSteps() {
  const portfolio = usePortfolios().data?.items[0];
  return (
    <SimpleGrid cols={{ base: 1, md: 3 }}>
      <Panel title="1. Upload a portfolio">
        <Text c="dimmed">
          One row for each loan, pool or sector total. No file at hand?{" "}
          <TextLink to="/portfolios">Portfolios</TextLink> has a template.
        </Text>
      </Panel>
      <Panel title="2. Press Run">
        <Text c="dimmed">
          Basel's correlations are the default, or type in your own.{" "}
          {portfolio && (
            <TextLink to={`/portfolios/${portfolio.id}`}>
              Go on with {portfolioLabel(portfolio)}.
            </TextLink>
          )}
        </Text>
      </Panel>
      <Panel title="3. Read the tail">
        <Text c="dimmed">
          Expected loss, VaR and expected shortfall for each bank, each with its standard error.
        </Text>
      </Panel>
    </SimpleGrid>
  );
}
