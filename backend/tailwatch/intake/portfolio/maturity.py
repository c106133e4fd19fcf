"""Maturities to years."""

from datetime import date
from typing import get_args

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column
from tailwatch.intake.numbers import Numbers
from tailwatch.intake.portfolio.names import stem, unit_in
from tailwatch.intake.portfolio.options import TimeUnit

LONGEST_YEARS = 150
_PER_YEAR = {"years": 1.0, "months": 12.0, "days": 365.25}


def years_until(dates: pl.Series, as_of: date) -> pl.Series:
    """An overdue loan has no time left."""
    days = dates.cast(pl.Int32) - (as_of - date(1970, 1, 1)).days
    return days.clip(lower_bound=0) / _PER_YEAR["days"]


def to_years(
    column: Column, numbers: Numbers, label: str, chosen: TimeUnit | None
) -> tuple[pl.Series, str, list[str]]:
    """The maturities, their unit in the file, and notices."""
    stated = (unit_in(numbers.unit or ""), chosen, unit_in(label))
    unit = next((each for each in stated if each in _PER_YEAR), None)
    if unit is None and _may_be_months(numbers.values.drop_nulls(), stem(label) == "maturity"):
        raise InputError(
            Problem(
                cause=f"the values, up to {numbers.values.top_k(1)[0]:g}, may be months or years. "
                "Set the option units.maturity to years or months.",
                code="ambiguous_unit",
                column=column.name,
                option="units.maturity",
                choices=get_args(TimeUnit),
            )
        )
    evident = unit == "years" or chosen or (unit is None and stem(label) == "maturity")
    unit = unit or "years"
    notices = [] if evident else [f'Column "{column.name}" was read as {unit}.']
    return numbers.values / _PER_YEAR[unit], unit, notices


def _may_be_months(values: pl.Series, has_our_name: bool) -> bool:
    if values.is_empty():
        return False
    in_half_years = (values % 6 == 0).all() and (values >= 12).any() and not has_our_name
    return in_half_years or (values > 50).sum() > 0.05 * len(values)
