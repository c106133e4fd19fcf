import { Anchor } from "@mantine/core";

import type { Schemas } from "../../api/client";
import { amountColumn, estimateColumn } from "../../components/columns";
import { type Scale, unitLabel } from "../../components/ScaleSwitch";
import { TablePanel } from "../../components/TablePanel";
import { levelLabel } from "../../lib/format";
import { highest, scaled } from "./figures";

interface Props {
  result: Schemas["SimulationResult"];
  scale: Scale;
  amountLabel: string;
  current: string | undefined;
  onChoose: (bank: string) => void;
}

export function BankTable({ result, scale, amountLabel, current, onChoose }: Props) {
  const level = levelLabel(highest(result.levels).level);
  const rows = Object.entries(result.banks)
    .map(([name, figures]) => ({
      name,
      figures,
      top: highest(figures.levels),
      shown: scaled(figures, scale),
    }))
    .sort((a, b) => b.shown(b.top.var, 0).value - a.shown(a.top.var, 0).value);
  const choose = (name: string) => {
    onChoose(name);
    window.scrollTo({ top: 0 });
  };
  return (
    <TablePanel
      title="Banks"
      note={`${unitLabel(scale, amountLabel)}, ± one standard error. Each bank's VaR is its own, so they do not add up to the whole.`}
      rows={rows}
      marked={({ name }) => name === current}
      columns={[
        {
          header: "Bank",
          value: ({ name }) => name,
          cell: ({ name }) => (
            <Anchor component="button" ta="left" onClick={() => choose(name)}>
              {name}
            </Anchor>
          ),
        },
        amountColumn(
          amountLabel ? `Exposure, ${amountLabel}` : "Exposure",
          rows,
          ({ figures }) => figures.exposure,
        ),
        estimateColumn("Expected loss", rows, ({ shown, figures }) =>
          shown(figures.expected_loss, figures.expected_loss_se),
        ),
        estimateColumn(`VaR ${level}`, rows, ({ shown, top }) => shown(top.var, top.var_se)),
        estimateColumn(`ES ${level}`, rows, ({ shown, top }) => shown(top.es, top.es_se)),
        estimateColumn(`Unexpected loss ${level}`, rows, ({ shown, top }) =>
          shown(top.unexpected_loss, top.unexpected_loss_se),
        ),
      ]}
    />
  );
}
