import { Button, Checkbox, Group } from "@mantine/core";
import { useNavigate } from "react-router";

import type { Schemas } from "../../api/client";
import { GeneratedBadge, StatusBadge } from "../../components/Badges";
import { dateColumn, estimateColumn } from "../../components/columns";
import { NothingYet } from "../../components/Empty";
import { TablePanel } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";
import { levelLabel } from "../../lib/format";
import { portfolioLabel } from "../../lib/labels";
import { repeated, toggled, useUrlList } from "../../lib/url";

type Run = Schemas["SimulationBrief"];
export const MOST_COMPARED = 8;

export function RunTable({ title, runs, note }: { title: string; runs: Run[]; note?: string }) {
  const navigate = useNavigate();
  const [picked, setPicked] = useUrlList("pick");
  const share = (header: string, figure: (headline: Schemas["Headline"]) => [number, number]) =>
    estimateColumn(header, runs, ({ headline }) => {
      if (!headline?.exposure) return null;
      const [value, se] = figure(headline);
      return { value: (100 * value) / headline.exposure, se: (100 * se) / headline.exposure };
    });
  const compare = runs.length > 1 && (
    <Button
      size="xs"
      variant="default"
      disabled={picked.length < 2}
      onClick={() => void navigate(`/runs/compare?${repeated("run", picked)}`)}
    >
      {picked.length < 2 ? "Tick runs to compare" : `Compare ${picked.length} runs`}
    </Button>
  );
  return (
    <TablePanel
      title={title}
      note={`Losses in per cent of exposure, ± one standard error. ${note ?? ""}`}
      actions={compare}
      rows={runs}
      marked={({ id }) => picked.includes(id)}
      empty={
        <NothingYet title="No runs yet">
          Open a <TextLink to="/portfolios">portfolio</TextLink> and press Run.
        </NothingYet>
      }
      columns={[
        {
          header: "",
          width: 28,
          cell: ({ id, name, headline }) => (
            <Checkbox
              size="xs"
              aria-label={`Compare ${name}`}
              checked={picked.includes(id)}
              disabled={!headline || (picked.length >= MOST_COMPARED && !picked.includes(id))}
              onChange={() => setPicked(toggled(picked, id))}
            />
          ),
        },
        {
          header: "Run",
          value: ({ name }) => name,
          extra: { Status: ({ status }) => status },
          cell: (run) => (
            <Group gap={6}>
              <TextLink to={`/runs/${run.id}`}>{run.name}</TextLink>
              <StatusBadge of={run} warnings={run.headline?.warnings} />
            </Group>
          ),
        },
        {
          header: "Portfolio",
          value: ({ portfolio }) => portfolioLabel(portfolio),
          cell: ({ portfolio }) => (
            <Group gap={6}>
              {portfolioLabel(portfolio)}
              <GeneratedBadge of={portfolio} />
            </Group>
          ),
        },
        share("EL, %", (each) => [each.expected_loss, each.expected_loss_se]),
        {
          header: "Level",
          number: true,
          value: ({ headline }) => headline?.highest.level,
          cell: ({ headline }) => (headline ? levelLabel(headline.highest.level) : "–"),
        },
        share("VaR, %", ({ highest }) => [highest.var, highest.var_se]),
        share("ES, %", ({ highest }) => [highest.es, highest.es_se]),
        dateColumn<Run>("Started", ({ created_at }) => created_at),
      ]}
    />
  );
}
