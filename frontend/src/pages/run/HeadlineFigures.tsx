import type { Schemas } from "../../api/client";
import type { Estimate } from "../../components/columns";
import { type KeyFigure, KeyFigures } from "../../components/KeyFigures";
import type { Scale } from "../../components/ScaleSwitch";
import { Term } from "../../components/Term";
import { amount, levelLabel, withError } from "../../lib/format";
import { highest, inPercent, scaled } from "./figures";

interface Props {
  figures: Schemas["LossFigures"];
  scale: Scale;
  amountLabel: string;
}

export function HeadlineFigures({ figures, scale, amountLabel }: Props) {
  const [top, shown, suffix] = [
    highest(figures.levels),
    scaled(figures, scale),
    scale === "percent" ? "%" : "",
  ];
  const level = levelLabel(top.level);
  const expected = keyFigure(
    "Expected loss",
    shown(figures.expected_loss, figures.expected_loss_se),
    suffix,
  );
  if (figures.certain_loss)
    expected.note = (
      <>
        {expected.note}. Already in default: {amount(shown(figures.certain_loss, 0).value)}
        {suffix}
      </>
    );
  return (
    <KeyFigures
      figures={[
        { label: "Exposure", value: amount(figures.exposure), note: amountLabel },
        expected,
        keyFigure(
          "Standard deviation",
          shown(figures.standard_deviation, figures.standard_deviation_se),
          suffix,
        ),
        keyFigure(`VaR ${level}`, shown(top.var, top.var_se), suffix),
        keyFigure(`ES ${level}`, shown(top.es, top.es_se), suffix),
        keyFigure(
          `Unexpected loss ${level}`,
          shown(top.unexpected_loss, top.unexpected_loss_se),
          suffix,
        ),
      ]}
    />
  );
}

export function RateFigures({ rate }: { rate: Schemas["DefaultRateFigures"] }) {
  const top = highest(rate.levels);
  return (
    <KeyFigures
      figures={[
        keyFigure(
          `Mean share of ${rate.basis} in default`,
          inPercent(rate.mean, rate.mean_se),
          "%",
        ),
        keyFigure(
          "Standard deviation",
          inPercent(rate.standard_deviation, rate.standard_deviation_se),
          "%",
        ),
        keyFigure(
          `Percentile ${levelLabel(top.level)}`,
          inPercent(top.quantile, top.quantile_se),
          "%",
        ),
        keyFigure("Mean beyond it", inPercent(top.tail_mean, top.tail_mean_se), "%"),
      ]}
    />
  );
}

function keyFigure(label: string, { value, se }: Estimate, suffix: string): KeyFigure {
  const [text, error] = withError(value, se);
  return {
    label,
    value: text + suffix,
    note: error ? (
      <>
        ± {error} <Term>standard error</Term>
      </>
    ) : (
      "No simulation error"
    ),
  };
}
