"""How a VECM's forecasts did out of sample."""

import numpy as np

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.theme import Part
from tailwatch.charts.traces import Along
from tailwatch.models.vecm.evaluation.evaluating import VecmEvaluation, VecmHorizonScore
from tailwatch.models.vecm.evaluation.kinds import NAIVE, READINGS, WITH_HINDSIGHT, Kind
from tailwatch.reports.models.vecm.forecast_kinds import (
    COLOURS,
    LABELS,
    ahead,
    by_horizon,
    error_line,
    key_horizons,
    measured,
    scored_label,
)
from tailwatch.reports.sections import Cell, ColumnKind, KeyFigure, Report, Section, table
from tailwatch.series import parse_period
from tailwatch.series.periods import format_periods

MOST_HAIRS = 24
_SPREAD = "Standard deviation of the outcomes"


def evaluation_report(_: object, result: VecmEvaluation) -> Report:
    kinds = [kind for kind in LABELS if kind in result.forecasts]
    key = [result.horizons[h - 1] for h in key_horizons(result.frequency, len(result.horizons))]
    return Report(
        warnings=[each.message for each in result.warnings],
        notices=list(result.notices),
        key_figures=[_winner(result, each) for each in _headline(key)],
        sections=[
            _errors(result, kinds, key),
            _errors_chart(result, kinds),
            _signs(result, kinds, key),
            _hairs(result, [kind for kind in kinds if kind not in NAIVE]),
        ],
    )


def _headline(key: list[VecmHorizonScore]) -> list[VecmHorizonScore]:
    return key if len(key) <= 4 else [key[0], *key[-3:]]


def _winner(result: VecmEvaluation, score: VecmHorizonScore) -> KeyFigure:
    errors = score.rmse
    own = min((k for k in errors if k not in (*NAIVE, *WITH_HINDSIGHT)), key=errors.__getitem__)
    naive = min(NAIVE, key=errors.__getitem__)
    model = "The model" if own == "endogenous" else "Model on official paths"
    return KeyFigure(
        label=f"Best true forecast, {ahead(result.frequency, score.horizon)}",
        value=LABELS[naive] if errors[naive] < errors[own] else model,
        note=f"RMSE: model {errors[own]:#.3g}, best naive {errors[naive]:#.3g}",
    )


def _errors(result: VecmEvaluation, kinds: list[Kind], key: list[VecmHorizonScore]) -> Section:
    counts = " to ".join(dict.fromkeys(f"{each.forecasts:,}" for each in (key[0], key[-1])))
    rows: list[list[Cell]] = [[scored_label(k), *(each.rmse[k] for each in key)] for k in kinds]
    rows.append([_SPREAD, *(each.standard_deviation for each in key)])
    return Section(
        title="Errors out of sample",
        note=f"Root mean squared error of {measured(result.spec.measure_name, result.unit)}, from "
        f"{len(result.origins):,} refits, the first up to {result.origins[0]} and the last up to "
        f"{result.origins[-1]}. "
        f"Each figure rests on {counts} forecasts, the same for every kind. "
        f"{READINGS[result.reading]}",
        table=table(
            [("Forecast", "text"), *((ahead(result.frequency, s.horizon), "amount") for s in key)],
            rows,
            [*(COLOURS[kind] for kind in kinds), theme.colour(4)],
        ),
    )


def _errors_chart(result: VecmEvaluation, kinds: list[Kind]) -> Section:
    scores = result.horizons
    lines = [error_line(kind, [each.rmse[kind] for each in scores]) for kind in kinds]
    spread = [each.standard_deviation for each in scores]
    along = Along.numbers([each.horizon for each in scores])
    return Section(
        title="Errors by horizon",
        note="An error above the standard deviation is worse than the outcomes' own mean would "
        "have been, had it been known.",
        chart=by_horizon(
            [*lines, along.line(_SPREAD, spread, theme.colour(4), "dot")], result.frequency
        ),
        table=table(
            [
                ("Horizon", "count"),
                ("Forecasts", "count"),
                *((label, "number") for label in (*map(scored_label, kinds), _SPREAD)),
            ],
            (
                (s.horizon, s.forecasts, *(s.rmse[kind] for kind in kinds), s.standard_deviation)
                for s in scores
            ),
        ),
    )


def _signs(result: VecmEvaluation, kinds: list[Kind], key: list[VecmHorizonScore]) -> Section:
    columns: list[tuple[str, ColumnKind]] = [("Forecast", "text")]
    rows: dict[Kind, list[Cell]] = {k: [scored_label(k)] for k in kinds if k != "random-walk"}
    commonest: list[Cell] = ["Always the commoner direction"]
    for score in key:
        columns += [(f"{ahead(result.frequency, score.horizon)}, %", "amount")]
        columns += [(f"p at {score.horizon}", "p")]
        for kind, row in rows.items():
            test = score.signs.get(kind)
            row += (
                [round(100 * test.right / test.changes, 1), test.p_value] if test else [None, None]
            )
        changes = score.rises + score.falls
        share = max(score.rises, score.falls) / changes if changes else None
        commonest += [share and round(100 * share, 1), None]
    return Section(
        title="Sign test: the direction of change",
        note="The share of changes whose direction was right; the random walk has none. A small p "
        "says that it beats a coin. Forecasts that overlap are not separate evidence, so p comes "
        "from those a whole horizon apart, and is cautious. The last row needs hindsight, but no "
        "model.",
        table=table(columns, [*rows.values(), commonest]),
    )


def _hairs(result: VecmEvaluation, kinds: list[Kind]) -> Section:
    frequency, step = result.frequency, -(-len(result.origins) // MOST_HAIRS)
    spans = [
        format_periods(frequency, parse_period(frequency, each) + np.arange(len(own) + 1))
        for each, own in zip(result.origins, result.forecasts["endogenous"], strict=True)
    ]
    actual = Along.periods(frequency, list(result.outcomes))
    panels = []
    for kind in kinds:
        periods, values = list[str](), list[float | None]()
        for at in range(0, len(spans), step):
            periods += [*spans[at], spans[at][-1]]
            values += [result.forecasts["random-walk"][at][0], *result.forecasts[kind][at], None]
        hairs = Along.periods(frequency, periods).line(LABELS[kind], values, COLOURS[kind])
        hairs["line"]["width"] = 1
        traces: list[Part] = [actual.line("Outcome", list(result.outcomes.values()), theme.INK)]
        panels.append((scored_label(kind), [*traces, hairs]))
    chart = small_multiples(panels)
    for number in range(2, len(panels) + 1):
        chart.layout[f"yaxis{number}"]["matches"] = "y"
    every = [kind for kind in LABELS if kind in result.forecasts]
    dated: dict[str, ColumnKind] = {"Official forecast of": "text"} if result.vintages else {}
    return Section(
        title="The forecasts and what happened",
        note=f"One origin in {step} is drawn. The figures hold them all." if step > 1 else "",
        chart=chart,
        table=table(
            {"Origin": "text", "Period": "text", **dated, "Outcome": "number"}
            | {scored_label(kind): "number" for kind in every},
            (
                (
                    span[0],
                    period,
                    *(result.vintages or [])[at : at + 1],
                    result.outcomes.get(period),
                    *(result.forecasts[kind][at][horizon] for kind in every),
                )
                for at, span in enumerate(spans)
                for horizon, period in enumerate(span[1:])
            ),
        ),
    )
