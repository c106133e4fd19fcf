import { Group } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { GeneratedBadge, VersionBadge, WarningBadge } from "../../components/Badges";
import { countColumn, dateColumn, percentColumn } from "../../components/columns";
import { NothingYet } from "../../components/Empty";
import { TablePanel } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";
import { amount, counted } from "../../lib/format";

type Portfolio = Schemas["PortfolioView"];

interface Props {
  title: string;
  note?: string;
  portfolios: Portfolio[];
  current?: string;
}

export function PortfolioTable({ portfolios, current, ...panel }: Props) {
  const lossRate = ({ summary }: Portfolio) =>
    summary.expected_loss === null || !summary.exposure
      ? null
      : summary.expected_loss / summary.exposure;
  return (
    <TablePanel
      {...panel}
      rows={portfolios}
      marked={({ id }) => id === current}
      empty={<NothingYet title="No portfolios yet">Drop a bank's loan tape above.</NothingYet>}
      columns={[
        {
          header: "Portfolio",
          value: ({ name }) => name,
          extra: { Version: ({ version }) => version },
          cell: (portfolio) => (
            <Group gap={6}>
              <TextLink to={`/portfolios/${portfolio.id}`}>{portfolio.name}</TextLink>
              <VersionBadge of={portfolio} />
              <GeneratedBadge of={portfolio} />
              {portfolio.skipped_rows > 0 && (
                <WarningBadge>{`${counted(portfolio.skipped_rows, "row")} left out`}</WarningBadge>
              )}
            </Group>
          ),
        },
        { header: "Bank", value: ({ bank }) => bank },
        { header: "As of", value: ({ as_of }) => as_of },
        countColumn<Portfolio>("Rows", ({ summary }) => summary.rows),
        {
          header: "Exposure",
          number: true,
          value: ({ summary }) => summary.exposure,
          cell: ({ summary }) => amount(summary.exposure),
        },
        { header: "Unit", value: ({ amount_label }) => amount_label },
        percentColumn("Expected loss", portfolios, lossRate),
        dateColumn<Portfolio>("Uploaded", ({ created_at }) => created_at),
      ]}
    />
  );
}
