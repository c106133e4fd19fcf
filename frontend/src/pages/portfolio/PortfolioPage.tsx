import { Button, SimpleGrid } from "@mantine/core";
import { Link, useNavigate } from "react-router";

import { api, byId, client, type Schemas, useMayChange } from "../../api/client";
import { usePortfolios, useRuns } from "../../api/lists";
import { GeneratedBadge, VersionBadge } from "../../components/Badges";
import { DeleteButton } from "../../components/DeleteButton";
import { Facts } from "../../components/Facts";
import { KeyFigures } from "../../components/KeyFigures";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { Panel } from "../../components/Panel";
import { ProblemAlert } from "../../components/ProblemAlert";
import { amount, counted, dateTime, percent } from "../../lib/format";
import { joined } from "../../lib/labels";
import { useRouteId } from "../../lib/url";
import { PortfolioTable } from "../portfolios/PortfolioTable";
import { useStartRun } from "../run-new/useStartRun";
import { RunTable } from "../runs/RunTable";
import { BreakdownPanel, GroupTable } from "./Breakdowns";
import { RowsPanel } from "./RowsPanel";

type Portfolio = Schemas["PortfolioView"];

export function PortfolioPage() {
  const portfolio = api.useQuery("get", "/api/v1/portfolios/{id}", byId(useRouteId()));
  return (
    <Loaded query={portfolio}>{(found) => <Summary key={found.id} portfolio={found} />}</Loaded>
  );
}

function Summary({ portfolio }: { portfolio: Portfolio }) {
  const { id, summary } = portfolio;
  const navigate = useNavigate();
  const start = useStartRun();
  const runs = useRuns(id).data?.items ?? [];
  const versions =
    usePortfolios(portfolio.name).data?.items.filter(({ bank }) => bank === portfolio.bank) ?? [];
  const newest = versions[0];
  const groupings = [...new Set(["sector", "rating", "bank", ...summary.breakdown_columns])].filter(
    (name) => summary.breakdown_columns.includes(name),
  );
  const actions = (
    <>
      <DeleteButton
        what={`version ${portfolio.version} of ${portfolio.name}`}
        remove={() => client.DELETE("/api/v1/portfolios/{id}", byId(id))}
        onDeleted={() => void navigate("/portfolios")}
      />
      <Button variant="default" component={Link} to={`/runs/new?portfolio=${id}`}>
        Run with settings
      </Button>
      <Button variant="default" component={Link} to={`/stress-tests/new?portfolio=${id}`}>
        Stress test
      </Button>
      <Button
        disabled={summary.expected_loss === null}
        title={
          summary.expected_loss === null ? "A run needs PDs. A stress test does not." : undefined
        }
        loading={start.isPending}
        onClick={() => start.mutate({ body: { portfolio_id: id } })}
      >
        Run
      </Button>
    </>
  );
  return (
    <Page
      title={portfolio.name}
      parent={{ label: "Portfolios", to: "/portfolios" }}
      badges={
        <>
          <VersionBadge of={portfolio} />
          <GeneratedBadge of={portfolio} />
        </>
      }
      lead={joined(
        portfolio.bank,
        portfolio.as_of && `As of ${portfolio.as_of}`,
        portfolio.amount_label,
      )}
      actions={useMayChange() && actions}
    >
      <ProblemAlert error={start.error} />
      <Totals portfolio={portfolio} />
      <Notices
        warning
        notices={[
          ...cautions(portfolio),
          ...(newest && newest.id !== id
            ? [`Version ${newest.version} is newer than this one.`]
            : []),
        ]}
      />
      <Notices notices={portfolio.notices} />
      {runs.length > 0 && <RunTable title="Runs" runs={runs} />}
      <SimpleGrid cols={{ base: 1, lg: 2 }}>
        {groupings.slice(0, 2).map((first, index) => (
          <BreakdownPanel
            key={first}
            portfolio={portfolio}
            groupings={groupings}
            first={first}
            parameter={index ? "and" : "by"}
          />
        ))}
        {summary.largest_names.length > 0 && (
          <GroupTable
            title="Largest names"
            note="A borrower's loans are added up."
            header="Name"
            groups={summary.largest_names}
            total={summary.exposure}
          />
        )}
        <Panel title="Source">
          <Facts
            facts={[
              ["File", portfolio.file_name],
              ["Uploaded", dateTime(portfolio.created_at)],
              ["Columns", summary.columns.join(", ")],
              ["File SHA-256", portfolio.file_sha256],
              ["Table SHA-256", portfolio.table_sha256],
              ["Id", id],
            ]}
          />
        </Panel>
      </SimpleGrid>
      <RowsPanel id={id} />
      {versions.length > 1 && (
        <PortfolioTable title="Versions" portfolios={versions} current={id} />
      )}
    </Page>
  );
}

function Totals({ portfolio: { summary, amount_label } }: { portfolio: Portfolio }) {
  const { exposure, expected_loss, mean_pd, borrowers, sector_totals } = summary;
  const holds = joined(
    borrowers > 0 && counted(borrowers, "borrower"),
    sector_totals > 0 && counted(sector_totals, "sector total"),
  );
  return (
    <KeyFigures
      figures={[
        { label: "Exposure", value: amount(exposure), note: amount_label },
        {
          label: "Expected loss",
          value: expected_loss === null ? "–" : amount(expected_loss),
          note:
            expected_loss === null
              ? "The file has no PDs"
              : exposure > 0 && `${percent(expected_loss / exposure)} of exposure, over one year`,
        },
        {
          label: "Mean PD",
          value: mean_pd === null ? "–" : percent(mean_pd),
          note: mean_pd !== null && "Over one year, by exposure",
        },
        { label: "Rows", value: amount(summary.rows), note: holds },
      ]}
    />
  );
}

function cautions({ skipped_rows, skipped_exposure, unmatched_exposure }: Portfolio): string[] {
  return [
    skipped_rows > 0 &&
      `Left out by choice: ${counted(skipped_rows, "bad row")}${skipped_exposure ? ` with an exposure of ${amount(skipped_exposure)}` : ""}.`,
    unmatched_exposure > 0 &&
      `An exposure of ${amount(unmatched_exposure)} matched no rule of the sector map. It is kept as a sector of its own.`,
  ].filter((caution) => caution !== false);
}
