import { MultiSelect, SimpleGrid } from "@mantine/core";

import { api, type Schemas } from "../../api/client";
import { useRuns } from "../../api/lists";
import { GeneratedBadge } from "../../components/Badges";
import { ChartPanel } from "../../components/ChartPanel";
import { estimateColumn } from "../../components/columns";
import { Empty } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { Notices } from "../../components/Notices";
import { Page } from "../../components/Page";
import { ScaleSwitch, unitLabel, useScale } from "../../components/ScaleSwitch";
import { Swatch } from "../../components/Swatch";
import { TablePanel } from "../../components/TablePanel";
import { TextLink } from "../../components/TextLink";
import { dateTime } from "../../lib/format";
import { joined, portfolioLabel } from "../../lib/labels";
import { useUrlList } from "../../lib/url";
import { MOST_COMPARED } from "../runs/RunTable";

export function ComparePage() {
  const [ids, setIds] = useUrlList("run");
  const [scale] = useScale();
  const finished = useRuns().data?.items.filter(({ headline }) => headline) ?? [];
  const comparison = api.useQuery(
    "get",
    "/api/v1/comparison",
    { params: { query: { simulation: ids, scale } } },
    { enabled: ids.length > 1, placeholderData: (previous) => previous },
  );
  const portfolios = comparison.data?.runs.map(({ simulation }) => simulation.portfolio) ?? [];
  const amountLabel = portfolios[0]?.amount_label ?? "";
  const mixed = portfolios.some(({ amount_label }) => amount_label !== amountLabel);
  return (
    <Page
      title="Compare runs"
      parent={{ label: "Runs", to: "/runs" }}
      badges={<GeneratedBadge of={{ generated: portfolios.some(({ generated }) => generated) }} />}
      actions={!mixed && <ScaleSwitch amountLabel={amountLabel} />}
    >
      <MultiSelect
        aria-label="Runs to compare"
        placeholder="Add a run"
        searchable
        hidePickedOptions
        maxValues={MOST_COMPARED}
        data={finished.map((run) => ({
          value: run.id,
          label: joined(run.name, portfolioLabel(run.portfolio), dateTime(run.created_at)),
        }))}
        value={finished.length ? ids : []}
        onChange={setIds}
      />
      {ids.length < 2 ? (
        <Empty title="Choose at least two runs">
          The first is the one that the others are measured against.
        </Empty>
      ) : (
        <Loaded query={comparison}>
          {(found) => <Compared comparison={found} amountLabel={amountLabel} mixed={mixed} />}
        </Loaded>
      )}
    </Page>
  );
}

function Compared({
  comparison,
  amountLabel,
  mixed,
}: {
  comparison: Schemas["Comparison"];
  amountLabel: string;
  mixed: boolean;
}) {
  const { runs, rows, scale } = comparison;
  const table = (
    title: string,
    note: string,
    from: number,
    figure: (found: Schemas["ComparedFigure"]) => Schemas["Figure"] | null,
  ) => {
    const shown = [...runs.entries()].slice(from);
    return (
      <TablePanel
        title={title}
        note={note}
        rows={shown}
        sortable={false}
        columns={[
          {
            header: "Run",
            value: ([, { label }]) => label,
            cell: ([, { label, colour, simulation }]) => (
              <Swatch colour={colour}>
                <TextLink to={`/runs/${simulation.id}`}>{label}</TextLink>
              </Swatch>
            ),
          },
          ...rows.map(({ measure, figures }) =>
            estimateColumn(measure, shown, ([at]) => figures[at] && figure(figures[at]), {
              signed: from > 0,
            }),
          ),
        ]}
      />
    );
  };
  return (
    <>
      <Notices
        warning
        notices={runs.flatMap(({ label, warnings }) =>
          warnings.map((warning) => `${label}: ${warning}`),
        )}
      />
      {mixed && (
        <Notices
          notices={[
            "These portfolios differ in currency or unit, so losses are shown in per cent of exposure.",
          ]}
        />
      )}
      <SimpleGrid cols={{ base: 1, md: 2 }}>
        <ChartPanel title="Loss distributions" chart={comparison.density} />
        <ChartPanel title="The tails" chart={comparison.exceedance} />
      </SimpleGrid>
      {table(
        "Figures",
        `${unitLabel(scale, amountLabel)}, ± one standard error.`,
        0,
        (found) => found,
      )}
      {table(
        `Difference from ${runs[0]?.label}`,
        "The errors treat the runs as independent. With the same seed and a like model, the true errors are smaller.",
        1,
        ({ difference }) => difference,
      )}
    </>
  );
}
