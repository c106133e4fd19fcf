"""From a table of firms to each one's PD, and on to series."""

from collections.abc import Callable, Sequence

import numpy as np
import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.faults import counted
from tailwatch.models.formulas.columns import MOST_PROBLEMS, Rows
from tailwatch.models.history_data import HistoryData
from tailwatch.models.merton import aggregation, cautions, results
from tailwatch.models.merton.equations import SMALLEST_PD, solve
from tailwatch.models.merton.inputs import Inputs, read_inputs
from tailwatch.models.merton.spec import MertonSpec
from tailwatch.series import StoredSeries

ROWS_AT_ONCE = 50_000


def calculate(
    spec: MertonSpec,
    data: HistoryData,
    read_notices: Sequence[str] = (),
    progress: Callable[[float], None] = lambda _: None,
) -> results.Calculation:
    """`read_notices` are the table reader's. They show which columns had per cent signs."""
    notices = [results.NOT_EDF]
    inputs = read_inputs(Rows(data.table, data.row_numbers), spec, read_notices, notices)
    spec, rows = inputs.spec, _solved(inputs, progress)
    unsolved = rows.drop_nulls("problem").select("row", "firm", "date", "problem")
    if unsolved.height == rows.height:
        first = unsolved.head(MOST_PROBLEMS).select("row", "problem").rows()
        problems = [Problem(row=row, cause=cause.lower(), code="unsolved") for row, cause in first]
        raise InputError(problems, file=data.file, problem_count=rows.height)
    notices += _zeros(rows)
    kept = aggregation.members(rows, spec, notices)
    groups = aggregation.by_group(kept)
    series = {
        (group, statistic): each
        for group, part in groups.items()
        for statistic, each in aggregation.aggregate(part, group, spec, inputs.frequency).items()
    }
    if not series:
        raise InputError("No firm has debt, so there is no debt-weighted mean.")
    if len(series) < len(groups) * len(spec.statistics):
        notices.append("Where no firm ever has debt, there is no debt-weighted series.")
    result = results.MertonResult(
        spec=spec,
        rows=rows.height,
        firms=kept["firm"].n_unique(),
        series=[StoredSeries.of(each) for each in series.values()],
        periods=[results.MertonPeriod(**each) for each in aggregation.coverage(kept).to_dicts()],
        unsolved_count=unsolved.height,
        unsolved=[
            results.MertonUnsolved(**each)
            for each in unsolved.head(results.MOST_UNSOLVED_LISTED).to_dicts()
        ],
        warnings=[
            *cautions.about_rows(rows, spec),
            *cautions.about_firms(groups),
            *cautions.about_series(series.values(), spec.floor_percent),
        ],
        notices=notices,
    )
    return results.Calculation(result, series, _for_download(rows, kept, spec))


def _solved(inputs: Inputs, progress: Callable[[float], None]) -> pl.DataFrame:
    rows = inputs.rows
    usable = np.flatnonzero(rows["problem"].is_null().to_numpy())
    given = [rows[name].to_numpy() for name in ("equity", "equity_volatility", "barrier", "rate")]
    found = np.full((4, rows.height), np.nan)
    for start in range(0, len(usable), ROWS_AT_ONCE):
        progress(start / len(usable))
        at = usable[start : start + ROWS_AT_ONCE]
        equity, volatility, barrier, rate = (each[at] for each in given)
        solution = solve(equity, volatility, barrier, rate, inputs.spec.horizon)
        found[:, at] = solution.assets, solution.volatility, solution.distance, 100 * solution.pd
    names = ("asset_value", "asset_volatility", "distance_to_default", "pd_percent")
    failed = pl.when(pl.col("pd_percent").is_null()).then(
        pl.lit("The figures are too extreme to solve for")
    )
    return rows.with_columns(
        pl.Series(name, values, nan_to_null=True) for name, values in zip(names, found, strict=True)
    ).with_columns(problem=pl.coalesce("problem", failed))


def _zeros(rows: pl.DataFrame) -> list[str]:
    zero = rows.filter(pl.col("pd_percent") == 0)
    free, said = zero.filter(pl.col("barrier") == 0).height, []
    if free:
        said.append(
            f"The barrier is zero in {counted(free, 'row')}. Such a firm has no distance to "
            "default, and counts with a PD of zero."
        )
    if under := zero.height - free:
        said.append(
            f"The PD underflows in {counted(under, 'row')}: it is below {SMALLEST_PD:g}, and "
            "counts as zero. The distance to default is still given."
        )
    return said


def _for_download(rows: pl.DataFrame, kept: pl.DataFrame, spec: MertonSpec) -> pl.DataFrame:
    assets, volatility = pl.col("asset_value"), pl.col("asset_volatility")
    table = rows.select(
        "row",
        "firm",
        "date",
        "period",
        *["group"] * bool(spec.columns.group),
        "equity",
        (100 * pl.col("equity_volatility")).alias("equity_volatility_percent"),
        "barrier",
        (100 * pl.col("rate")).alias("rate_percent"),
        assets,
        (100 * volatility).alias("asset_volatility_percent"),
        "distance_to_default",
        ((1 - pl.col("barrier") / assets) / volatility).alias("simple_distance"),
        "pd_percent",
        pl.col("row").is_in(kept["row"].implode()).cast(pl.Int8).alias("in_series"),
        "problem",
    )
    # Neither a workbook nor JSON holds infinity.
    return table.with_columns(pl.when(pl.col(pl.Float64).is_finite()).then(pl.col(pl.Float64)))
