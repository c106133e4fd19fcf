import { SimpleGrid, Text } from "@mantine/core";

import { useMayChange } from "../../api/client";
import { useBanks, usePortfolios } from "../../api/lists";
import { Empty } from "../../components/Empty";
import { Panel } from "../../components/Panel";
import { TextLink } from "../../components/TextLink";
import { counted } from "../../lib/format";
import { portfolioLabel } from "../../lib/labels";

/** The way to a first exercise. */
export function NextSteps() {
  const portfolio = usePortfolios().data?.items[0];
  const banks = new Set(useBanks().data?.map(({ bank }) => bank)).size;
  if (!useMayChange())
    return (
      <Panel>
        <Empty title="No exercise has been run yet">
          Once an analyst has run one, this page shows which banks are at risk.
        </Empty>
      </Panel>
    );
  return (
    <SimpleGrid cols={{ base: 1, md: 3 }}>
      <Panel title="1. Upload the portfolios">
        <Text c="dimmed">
          One row for each loan, pool or sector total.{" "}
          {portfolio ? (
            <>
              The latest is{" "}
              <TextLink to={`/portfolios/${portfolio.id}`}>{portfolioLabel(portfolio)}</TextLink>;
              press Run there for its loss distribution.
            </>
          ) : (
            <>
              No file at hand? <TextLink to="/portfolios">Portfolios</TextLink> has a template.
            </>
          )}
        </Text>
      </Panel>
      <Panel title="2. Give the capital">
        <Text c="dimmed">
          Upload, paste or type it under <TextLink to="/banks">Banks</TextLink>.{" "}
          {banks > 0 && `It is there for ${counted(banks, "bank")}.`}
        </Text>
      </Panel>
      <Panel title="3. Run an exercise">
        <Text c="dimmed">
          <TextLink to="/exercises/new">Start one</TextLink>, and this page shows which banks are at
          risk, under what, and why.
        </Text>
      </Panel>
    </SimpleGrid>
  );
}
