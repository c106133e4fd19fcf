"""Several runs' figures side by side, with their differences from the first."""

import math
from collections.abc import Sequence

from tailwatch.analysis.results import Figure, LossFigures
from tailwatch.formatting import level_label
from tailwatch.record import Record


class ComparedFigure(Figure):
    difference: Figure | None
    """From the first run."""


class ComparisonRow(Record):
    measure: str
    figures: list[ComparedFigure | None]
    """One for each run; None where a run has no figure at that level."""


def compare(runs: Sequence[LossFigures], *, percent: bool) -> list[ComparisonRow]:
    """Differences' errors treat the runs as independent; a shared seed usually makes them less."""
    levels = sorted({figures.level for run in runs for figures in run.levels})
    columns = [_measures(run, levels, percent) for run in runs]
    rows = []
    for measure, base in columns[0].items():
        figures = [
            _against(column[measure], base if i else None) for i, column in enumerate(columns)
        ]
        rows.append(ComparisonRow(measure=measure, figures=figures))
    return rows


def _measures(run: LossFigures, levels: list[float], percent: bool) -> dict[str, Figure | None]:
    scale = run.scale(percent=percent)

    def figure(value: float, se: float) -> Figure:
        return Figure(value=value * scale, se=se * scale)

    measures: dict[str, Figure | None] = {
        "Expected loss": figure(run.expected_loss, run.expected_loss_se),
        "Standard deviation": figure(run.standard_deviation, run.standard_deviation_se),
    }
    by_level = {figures.level: figures for figures in run.percentiles}
    for level in levels:
        at, label = by_level.get(level), level_label(level)
        measures[f"VaR {label}"] = figure(at.var, at.var_se) if at else None
        measures[f"ES {label}"] = figure(at.es, at.es_se) if at else None
        measures[f"Unexpected loss {label}"] = (
            figure(at.unexpected_loss, at.unexpected_loss_se) if at else None
        )
    return measures


def _against(figure: Figure | None, base: Figure | None) -> ComparedFigure | None:
    if figure is None:
        return None
    difference = base and Figure(value=figure.value - base.value, se=math.hypot(figure.se, base.se))
    return ComparedFigure(value=figure.value, se=figure.se, difference=difference)
