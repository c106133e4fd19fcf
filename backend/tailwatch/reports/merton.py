"""Merton PDs over time, the firms behind them, and the rows that could not be solved."""

from collections.abc import Mapping

import polars as pl

from tailwatch.charts import theme
from tailwatch.charts.merton import line_chart, pd_chart
from tailwatch.charts.traces import Along
from tailwatch.formatting import exact
from tailwatch.models.merton import Calculation, MertonResult
from tailwatch.models.merton.aggregation import STATISTIC_WORDS
from tailwatch.reports.sections import ColumnKind, KeyFigure, Report, Section, table
from tailwatch.series import Frequency, Series

RISKIEST = 10


def merton_report(made: Calculation) -> Report:
    result, spec = made.result, made.result.spec
    overall = {STATISTIC_WORDS[s]: each for (group, s), each in made.series.items() if not group}
    first = spec.statistics[0]
    groups = {group: each for (group, s), each in made.series.items() if group and s == first}
    sections = [_over_time(f"PD over {spec.horizon_words}", "All firms, in per cent.", overall)]
    if groups:
        note = f"{STATISTIC_WORDS[first]}, in per cent."
        if len(groups) > len(theme.SERIES):
            note += f" The chart shows the first {len(theme.SERIES)} of {len(groups)} groups."
        sections.append(_over_time("PD by group", note, groups))
    sections += [*_coverage(result), _riskiest(made)]
    if result.unsolved:
        sections.append(_unsolved(result))
    last = result.periods[-1]
    figures = [
        KeyFigure(label=f"{name} PD", value=_percent(each.to_dict()[last.period]), note=last.period)
        for name, each in overall.items()
    ]
    solved = result.rows - result.unsolved_count
    return Report(
        warnings=[each.message for each in result.warnings],
        notices=result.notices,
        key_figures=[
            *figures,
            KeyFigure(
                label="Firms", value=f"{last.firms:,}", note=f"{result.firms:,} over all periods"
            ),
            KeyFigure(label="Rows solved", value=f"{solved:,}", note=f"of {result.rows:,}"),
        ],
        sections=sections,
    )


def _percent(value: float | None) -> str:
    if value is None:
        return "–"
    return f"{value:.2e}%" if 0 < value < 1e-5 else f"{exact(value, 3)}%"


def _over_time(title: str, note: str, named: Mapping[str, Series]) -> Section:
    values = [each.to_dict() for each in named.values()]
    periods = sorted({period for each in values for period in each})
    columns: list[tuple[str, ColumnKind]] = [("Period", "text")]
    columns += [(f"{name}, %", "number") for name in named]
    return Section(
        title=title,
        note=note,
        chart=pd_chart(dict(list(named.items())[: len(theme.SERIES)])),
        table=table(columns, ([at, *(each.get(at) for each in values)] for at in periods)),
    )


def _coverage(result: MertonResult) -> list[Section]:
    periods = result.periods
    along = Along.periods(Frequency(result.series[0].frequency), [each.period for each in periods])
    return [
        Section(
            title="Median distance to default",
            note="How far the assets are from the barrier.",
            wide=False,
            chart=line_chart(along, "Standard deviations", [p.median_distance for p in periods]),
            table=table(
                {"Period": "text", "Distance": "number"},
                ([each.period, each.median_distance] for each in periods),
            ),
        ),
        Section(
            title="Firms in the series",
            note="Entries and exits move the PD too.",
            wide=False,
            chart=line_chart(along, "Firms", [each.firms for each in periods]),
            table=table(
                {"Period": "text", "Firms": "count", "Entered": "count", "Left": "count"},
                ([each.period, each.firms, each.entered, each.left] for each in periods),
            ),
        ),
    ]


def _riskiest(made: Calculation) -> Section:
    last = made.result.periods[-1].period
    shown: dict[str, tuple[str, ColumnKind]] = {
        "firm": ("Firm", "text"),
        "equity": ("Equity", "amount"),
        "equity_volatility_percent": ("Equity volatility, %", "amount"),
        "barrier": ("Barrier", "amount"),
        "asset_value": ("Asset value", "amount"),
        "asset_volatility_percent": ("Asset volatility, %", "amount"),
        "distance_to_default": ("Distance to default", "amount"),
        "pd_percent": ("PD, %", "number"),
    }
    latest = made.firms.filter(pl.col("period") == last, pl.col("in_series") == 1)
    rows = latest.sort("distance_to_default", "row", nulls_last=True).head(RISKIEST).select(*shown)
    return Section(
        title=f"Firms nearest to default in {last}",
        note=f"Barrier: {made.result.spec.barrier_words.lower()}.",
        table=table(list(shown.values()), rows.rows()),
    )


def _unsolved(result: MertonResult) -> Section:
    note = "They are in no series."
    if result.unsolved_count > len(result.unsolved):
        note += f" These are the first; the table of firms names all {result.unsolved_count:,}."
    return Section(
        title="Rows that could not be solved",
        note=note,
        table=table(
            {"Row": "text", "Firm": "text", "Date": "text", "Cause": "text"},
            ([str(each.row), each.firm, each.date, each.problem] for each in result.unsolved),
        ),
    )
