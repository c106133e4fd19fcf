"""A table of firms as the arrays that the equations take, with the fault of each unusable row."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.hazard.timeline import read_periods
from tailwatch.models.merton import units
from tailwatch.models.merton.columns import ROLES, choose_columns
from tailwatch.models.merton.spec import MertonSpec
from tailwatch.series import Frequency
from tailwatch.series.periods import format_periods
from tailwatch.series.units import WHOLE

MOST_YEARS = 200


@dataclass(frozen=True, eq=False)
class Inputs:
    spec: MertonSpec
    """With every column and unit settled."""
    frequency: Frequency
    rows: pl.DataFrame
    """row, firm, date, period, ordinal, order, group, equity, equity_volatility, debt, barrier,
    rate and problem. Volatility and rate are fractions a year."""


def read_inputs(rows: Rows, spec: MertonSpec, read: Sequence[str], notices: list[str]) -> Inputs:
    columns = choose_columns(rows.table, spec, notices)
    names: dict[str, str] = columns.model_dump(exclude_none=True)
    frequency, when = _periods(rows, names["period"], spec, notices)
    figures = {
        role: rows.values(name)
        for role, name in names.items()
        if role not in ("firm", "period", "group")
    }
    if spec.rate is not None:
        figures["rate"] = np.full(len(rows), spec.rate)
    spec = spec.model_copy(update={"columns": columns, "frequency": frequency.value})
    spec, volatility, rate = _in_fractions(spec, figures, read, notices)
    if columns.barrier:
        debt = barrier = figures["barrier"]
    else:
        short, long = figures["short_term_debt"], figures["long_term_debt"]
        debt, barrier = short + long, short + spec.long_term_share * long
    table = when.with_columns(
        row=pl.Series(rows.numbers, dtype=pl.Int64),
        firm=_labels(rows, names["firm"]),
        group=_labels(rows, columns.group) if columns.group else pl.lit(None, pl.String),
        equity=figures["equity"],
        equity_volatility=volatility,
        debt=debt,
        barrier=barrier,
        rate=rate,
    ).fill_nan(None)
    _refuse_repeats(rows, table, names["firm"])
    return Inputs(spec, frequency, table.with_columns(problem=_problems(figures, rate)))


def _labels(rows: Rows, name: str) -> pl.Series:
    column = rows.column(name)
    return column.cast(pl.String) if column.dtype.is_temporal() else rows.labels(name)


def _periods(
    rows: Rows, name: str, spec: MertonSpec, notices: list[str]
) -> tuple[Frequency, pl.DataFrame]:
    column, wanted = rows.column(name), spec.frequency and Frequency(spec.frequency)
    has_date, is_dated = column.is_not_null().to_numpy(), column.dtype.is_temporal()
    if not has_date.any():
        raise InputError(Problem(cause="holds no dates", column=name, option="columns.period"))
    dated = rows.only([name]).take(has_date)
    try:
        timeline, found = read_periods(dated, name, wanted if is_dated else None, notices)
    except InputError as error:
        if not wanted or error.problems[0].code != "frequency":
            raise
        timeline, found = read_periods(dated, name, wanted, notices)
    own = timeline.calendar("to make a series")
    frequency = wanted or own
    if frequency.is_finer_than(own):
        raise InputError(f'The periods in "{name}" are {own}, so they give no {frequency} series.')
    far = np.abs(found - np.median(found)) > MOST_YEARS * own.per_year
    dated.refuse(far, name, f"is over {MOST_YEARS} years from the other dates", "not_a_period")
    distinct, codes = np.unique(found * own.months // frequency.months, return_inverse=True)
    table = pl.DataFrame(
        {
            "period": pl.Series(format_periods(frequency, distinct)).gather(codes),
            "ordinal": distinct[codes],
            "order": dated.column(name).to_physical() if is_dated else found,
        }
    )
    place = pl.Series(np.cumsum(has_date) - 1).set(pl.Series(~has_date), None)
    return frequency, table.select(pl.all().gather(place), date=_labels(rows, name))


def _in_fractions(
    spec: MertonSpec, figures: dict[str, Floats], read: Sequence[str], notices: list[str]
) -> tuple[MertonSpec, Floats, Floats]:
    name, rate_name = spec.columns.volatility or "", spec.columns.rate
    for option, column in (("volatility_in", name), ("rate_in", rate_name)):
        if column and getattr(spec, option) == "percent":
            units.refuse_converting_twice(column, option, read)
    unit, why = spec.volatility_in, "as you chose"
    if unit is None:
        unit, why = units.volatility_unit(figures["volatility"], name, read)
    volatility = figures["volatility"] / WHOLE[unit]
    per = spec.volatility_per or units.volatility_period(volatility, name)
    scaled = "a year" if per == "year" else f"a {per}, and multiplied by √{units.PER_YEAR[per]}"
    notices.append(f'"{name}" was read as {units.UNIT_WORDS[unit]}, {why}; and as {scaled}.')
    rate_in, why = spec.rate_in, "as you chose"
    if rate_in is None:
        rate_in, why = units.rate_unit(figures["rate"], rate_name, read)
    rate = figures["rate"] / WHOLE[rate_in]
    if rate_name:
        notices.append(f'"{rate_name}" was read as {units.UNIT_WORDS[rate_in]}, {why}.')
    elif abs(rate[0]) >= 1:
        raise InputError(f"A risk-free rate of {rate[0]:.0%} a year is not plausible.")
    else:
        notices.append(f"The risk-free rate is {100 * rate[0]:g}% a year in every row.")
    settled = {"volatility_in": unit, "volatility_per": per, "rate_in": rate_in}
    return spec.model_copy(update=settled), volatility * np.sqrt(units.PER_YEAR[per]), rate


def _refuse_repeats(rows: Rows, table: pl.DataFrame, name: str) -> None:
    first = table.select(pl.col("row").first().over("firm", "order"))["row"]
    again = (first != table["row"]) & table["firm"].is_not_null() & table["order"].is_not_null()

    def cause(at: int) -> str:
        return f'"{table["firm"][at]}" already has a row for {table["date"][at]}, row {first[at]}'

    rows.refuse(again.to_numpy(), name, cause, "repeated_row")


def _problems(figures: dict[str, Floats], rate: Floats) -> pl.Expr:
    """The first that applies."""
    faults = {
        "The firm is missing": pl.col("firm").is_null(),
        "The date is missing": pl.col("period").is_null(),
    }
    for role, values in figures.items():
        what = ROLES[role].capitalize()
        faults[f"{what} is missing"] = pl.lit(pl.Series(np.isnan(values)))
        if role in ("equity", "volatility"):
            faults[f"{what} is zero or negative"] = pl.lit(pl.Series(values <= 0))
        elif role != "rate":
            faults[f"{what} is negative"] = pl.lit(pl.Series(values < 0))
    faults["The risk-free rate is 100% or more in size"] = pl.lit(pl.Series(np.abs(rate) >= 1))
    return pl.coalesce(pl.when(bad).then(pl.lit(cause)) for cause, bad in faults.items())
