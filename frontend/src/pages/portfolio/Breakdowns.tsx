import { Group, Select } from "@mantine/core";
import type { ReactNode } from "react";

import { api, type Schemas } from "../../api/client";
import { amountColumn, countColumn, percentColumn } from "../../components/columns";
import { ProblemAlert } from "../../components/ProblemAlert";
import { TablePanel } from "../../components/TablePanel";
import { decimalsFor, fixed, words } from "../../lib/format";
import { useUrlText } from "../../lib/url";

interface Props {
  portfolio: Schemas["PortfolioView"];
  groupings: string[];
  first: string;
  parameter: string;
}

export function BreakdownPanel({ portfolio: { id, summary }, groupings, first, parameter }: Props) {
  const [by, setBy] = useUrlText(parameter, first);
  const { data, error } = api.useQuery("get", "/api/v1/portfolios/{id}/breakdown", {
    params: { path: { id }, query: { by } },
  });
  const groups = data ? [...data.groups, ...(data.rest ? [data.rest] : [])] : [];
  const choice = groupings.length > 2 && (
    <Select
      size="xs"
      w={150}
      aria-label={`Group by, instead of ${by}`}
      searchable
      data={groupings}
      value={by}
      onChange={(next) => next && setBy(next)}
    />
  );
  return (
    <GroupTable
      title={`Exposure by ${by}`}
      header={words(by)}
      groups={groups}
      total={summary.exposure}
      actions={choice}
      empty={<ProblemAlert error={error} />}
    />
  );
}

interface TableProps {
  title: string;
  header: string;
  groups: Schemas["Group"][];
  total: number;
  note?: string;
  actions?: ReactNode;
  empty?: ReactNode;
}

export function GroupTable({ header, groups, total, ...panel }: TableProps) {
  const largest = Math.max(...groups.map(({ exposure }) => exposure)) || 1;
  const share = ({ exposure }: Schemas["Group"]) => (total ? (100 * exposure) / total : 0);
  return (
    <TablePanel
      {...panel}
      rows={groups}
      pageSize={12}
      columns={[
        { header, value: ({ label }) => label },
        countColumn<Schemas["Group"]>("Rows", ({ rows }) => rows),
        amountColumn("Exposure", groups, ({ exposure }) => exposure),
        {
          header: "Share, %",
          number: true,
          value: share,
          cell: (group) => (
            <Group gap={6} wrap="nowrap" justify="flex-end">
              {fixed(share(group), decimalsFor(total ? (100 * largest) / total : 0, 3))}
              <span className="share-bar">
                <span style={{ width: `${(100 * group.exposure) / largest}%` }} />
              </span>
            </Group>
          ),
        },
        percentColumn("PD", groups, ({ mean_pd }) => mean_pd),
        amountColumn("EL", groups, ({ expected_loss }) => expected_loss),
      ]}
    />
  );
}
