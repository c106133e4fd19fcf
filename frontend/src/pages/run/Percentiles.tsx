import type { Schemas } from "../../api/client";
import { estimateColumn } from "../../components/columns";
import type { Column } from "../../components/DataTable";
import { type Scale, unitLabel } from "../../components/ScaleSwitch";
import { TablePanel } from "../../components/TablePanel";
import { levelLabel } from "../../lib/format";
import { inPercent, scaled } from "./figures";

const LEVEL: Column<{ level: number }> = {
  header: "Level",
  value: ({ level }) => level,
  cell: ({ level }) => levelLabel(level),
};

function asked(levels: { level: number }[]) {
  return (row: { level: number }) => levels.some(({ level }) => level === row.level);
}

interface Props {
  title: string;
  figures: Schemas["LossFigures"];
  scale: Scale;
  amountLabel: string;
}

export function LossPercentiles({ title, figures, scale, amountLabel }: Props) {
  const [rows, shown] = [figures.percentiles, scaled(figures, scale)];
  return (
    <TablePanel
      title={title}
      note={`${unitLabel(scale, amountLabel)}, ± one standard error.`}
      rows={rows}
      sortable={false}
      marked={asked(figures.levels)}
      columns={[
        LEVEL,
        estimateColumn("VaR", rows, (at) => shown(at.var, at.var_se)),
        estimateColumn("ES", rows, (at) => shown(at.es, at.es_se)),
        estimateColumn("Unexpected loss", rows, (at) =>
          shown(at.unexpected_loss, at.unexpected_loss_se),
        ),
      ]}
    />
  );
}

export function RatePercentiles({
  title,
  rate,
}: {
  title: string;
  rate: Schemas["DefaultRateFigures"];
}) {
  const rows = rate.percentiles;
  return (
    <TablePanel
      title={title}
      note={`Per cent of ${rate.basis}, ± one standard error.`}
      rows={rows}
      sortable={false}
      marked={asked(rate.levels)}
      columns={[
        LEVEL,
        estimateColumn("Default rate", rows, (at) => inPercent(at.quantile, at.quantile_se)),
        estimateColumn("Mean beyond it", rows, (at) => inPercent(at.tail_mean, at.tail_mean_se)),
      ]}
    />
  );
}
