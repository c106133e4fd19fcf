"""A column of text to periods. What one cell leaves open is decided from the whole column."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

import numpy as np
import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column
from tailwatch.intake.dates import LAST_SHORT_YEAR, parse_dates
from tailwatch.intake.faults import PROBLEMS_IN_ERROR, listed, quoted
from tailwatch.intake.series.numbered_periods import spelled_out
from tailwatch.intake.series.options import SeriesOptions
from tailwatch.intake.series.spacing import spacing_of
from tailwatch.intake.series.spelling import (
    EUROSTAT_DAY,
    FIRST_YEAR,
    FOOTNOTE,
    LAST_YEAR,
    Spelled,
    spell,
)
from tailwatch.series import Frequency
from tailwatch.series.periods import EPOCH, Ordinals, first_days

KINDS = list(Frequency)
_UNREAD = -1
_SDMX_DURATION = r"/P(?:1[YMWD]|[36]M|7D)$"
_UTC_LATE_EVENING = r"[T ]2[1-3]:00(?::00(?:\.0+)?)?(?:Z|\+00:?00)$"


@dataclass(frozen=True, eq=False)
class Periods:
    """For each cell, how it was written (an index into `KINDS`; a date is daily), and its day."""

    kinds: Ordinals
    days: Ordinals
    """The period's first day."""

    def __getitem__(self, index: Ordinals) -> "Periods":
        return Periods(self.kinds[index], self.days[index])


def read_periods(
    column: Column, options: SeriesOptions, notices: list[str], places: Sequence[str] = ()
) -> Periods:
    """`places` names each cell's column, where the periods run across."""
    text = column.text.str.replace(EUROSTAT_DAY, "$1-$2-$3").str.replace(_SDMX_DURATION, "")
    text = spelled_out(text, column.name, options.frequency, notices)
    first = text.is_first_distinct()
    distinct = replace(column, text=text).filter(first)
    cells = distinct.text.to_list()
    _say_what_is_dropped(distinct.text, notices)
    kinds, days = np.full(len(cells), _UNREAD), np.zeros(len(cells), dtype=np.int64)
    iso = distinct.text.str.contains("^[0-9]{4}-[0-9]{2}-[0-9]{2}").fill_null(True)
    spelled = {i: each for i in (~iso).arg_true() if (each := spell(cells[i]))}
    for index, each in _settled(spelled, distinct, options, notices).items():
        if (day := _first_day(each)) is not None:
            kinds[index], days[index] = KINDS.index(each.frequency or Frequency.MONTHLY), day
    if (kinds == KINDS.index(Frequency.WEEKLY)).any():
        notices.append("Numbered weeks follow ISO 8601, and each is dated by its Monday.")
    if (rest := kinds == _UNREAD).any():
        dates = _dates(distinct.filter(pl.Series(rest)), options, notices)
        valid = dates.dt.year().is_between(FIRST_YEAR, LAST_YEAR).fill_null(False).to_numpy()
        kinds[rest] = np.where(valid, KINDS.index(Frequency.DAILY), _UNREAD)
        days[rest] = dates.cast(pl.Int64).fill_null(0).to_numpy()
    lookup = distinct.text.fill_null(""), pl.Series(np.arange(len(cells)))
    periods = Periods(kinds, days)[text.fill_null("").replace_strict(*lookup).to_numpy()]
    if len(unread := np.flatnonzero(periods.kinds == _UNREAD)):
        problems = [_no_period(column, i, places) for i in unread[:PROBLEMS_IN_ERROR].tolist()]
        raise InputError(problems, problem_count=len(unread))
    return periods


def _say_what_is_dropped(text: pl.Series, notices: list[str]) -> None:
    if len(marked := text.filter(text.str.contains(FOOTNOTE))):
        notices.append(f"The mark after a period was left out in {listed(map(quoted, marked))}.")
    if text.count() and text.str.contains(_UTC_LATE_EVENING).all():
        notices.append(
            f"Times such as {quoted(text.drop_nulls()[0])} keep the day as written. Check that "
            "they do not stand for local midnight, which begins the next day or period."
        )


def _first_day(period: Spelled) -> int | None:
    frequency = period.frequency or Frequency.MONTHLY
    if frequency != Frequency.WEEKLY:
        ordinal = period.year * frequency.per_year + period.part - 1
        return int(first_days(frequency, np.array([ordinal]))[0])
    try:
        return (date.fromisocalendar(period.year, period.part, 1) - EPOCH).days
    except ValueError:
        return None


def _settled(
    spelled: dict[int, Spelled], column: Column, options: SeriesOptions, notices: list[str]
) -> dict[int, Spelled]:
    """With a century for every year, and a frequency for every bare number."""
    if short := {i: each for i, each in spelled.items() if each.year < 100}:
        _refuse_days_without_year(short, column)
        years = _centuries({each.year for each in short.values()}, column, notices)
        spelled |= {i: each._replace(year=years[each.year]) for i, each in short.items()}
    if len(spelled) > 1 and all(
        each.frequency == Frequency.MONTHLY and each.part == (each.year + 1) % 100
        for each in spelled.values()
    ):
        raise _at(column, min(spelled), "looks like a financial year. Write it as one year.")
    if bare := {i: each for i, each in spelled.items() if each.frequency is None}:
        frequency = _frequency_of_bare(bare, column, options)
        example = quoted(column.text[min(bare)])
        notices.append(f"Periods such as {example} were read as a year and a {frequency.noun}.")
        spelled |= {i: each._replace(frequency=frequency) for i, each in bare.items()}
    return spelled


def _frequency_of_bare(
    bare: dict[int, Spelled], column: Column, options: SeriesOptions
) -> Frequency:
    parts = {each.part for each in bare.values()}
    if max(parts) > 4:
        for index in bare:
            if column.text[index].endswith(".1"):
                raise _at(column, index, "may be January or October. Write it like 2008-10.")
        return Frequency.MONTHLY
    fitting = [each for each in KINDS[2:5] if max(parts) <= each.per_year]
    if options.frequency in fitting:
        return options.frequency
    if len(parts) == 4 and len({each.year for each in bare.values()}) > 1:
        return Frequency.QUARTERLY
    nouns = " or a ".join(each.noun for each in fitting)
    raise _at(column, min(bare), f"may be a {nouns}. Set the option frequency.", fitting)


def _refuse_days_without_year(short: dict[int, Spelled], column: Column) -> None:
    periods = list(short.values())
    if len({each.part for each in periods}) > 1 and all(0 < each.year < 32 for each in periods):
        same = sum(a.part == b.part for a, b in pairwise(periods))
        if periods[0].frequency == Frequency.MONTHLY and 2 * same >= len(periods):
            raise _at(column, min(short), "looks like a day with no year. Write the whole date.")


def _centuries(short: set[int], column: Column, notices: list[str]) -> dict[int, int]:
    """The years as one unbroken run: 47 to 26 is 1947 to 2026, whatever the usual turn."""
    if len(short) == 100:
        raise _at(column, 0, "could be in either of two centuries. Write years with four digits.")
    ordered = sorted(short)
    _, start = max(((year - ordered[i - 1]) % 100, year) for i, year in enumerate(ordered))
    wraps = start != ordered[0]
    first = start + (1900 if wraps or 2000 + start > LAST_SHORT_YEAR else 2000)
    years = {year: first + (year - start) % 100 for year in short}
    notices.append(f"Two-digit years were read as {first} to {max(years.values())}.")
    return years


def _dates(column: Column, options: SeriesOptions, notices: list[str]) -> pl.Series:
    try:
        read = parse_dates(column, options.date_order)
    except InputError as error:
        # 1/1/1959, 2/1/1959, ... are months, or else only the first twelve days of each January.
        orders = [o for o in ("day-first", "month-first") if o in error.problems[0].choices]
        readings = {o: parse_dates(column, o) for o in orders}
        even = [order for order, each in readings.items() if _is_even(each.values)]
        if len(even) != 1:
            raise
        read = readings[even[0]]
        notices.append(f"Dates were read {even[0]}, as only then are they evenly spaced.")
    dates = read.values
    short = dates.is_not_null() & ~column.text.str.contains("[0-9]{4}").fill_null(True)
    if not short.any():
        return dates
    years = _centuries(set(dates.filter(short).dt.year() % 100), column, notices)
    whole = (dates.dt.year() % 100).replace_strict(years, default=None)
    return dates.dt.replace(year=whole).zip_with(short, dates)


def _is_even(dates: pl.Series) -> bool:
    spacing = spacing_of(dates.drop_nulls().cast(pl.Int64).to_numpy())
    return spacing is not None and spacing.full


def _at(column: Column, index: int, fault: str, choices: Sequence[Frequency] = ()) -> InputError:
    value = column.text[index]
    return InputError(
        Problem(
            cause=f"{quoted(value or '')} {fault}",
            code="ambiguous_period",
            row=column.rows[index],
            column=column.name,
            value=value,
            option="frequency" if choices else None,
            choices=tuple(choices),
        )
    )


def _no_period(column: Column, index: int, places: Sequence[str]) -> Problem:
    value = column.text[index]
    if value is None:
        cause = "there are figures but no period. Fill it in, or remove the figures."
    elif value.split(".")[0].isdecimal() and len(value.split(".")[0]) == 5:
        cause = (
            f"{quoted(value)} is not a period, but may be a spreadsheet's number for a date. "
            "Format the cells as dates and save the file again."
        )
    else:
        cause = f"{quoted(value)} is not a period such as 2008, 2008Q1, 2008-01 or 2008-01-31."
    name = places[index] if places else column.name
    return Problem(
        cause=cause, code="not_a_period", row=column.rows[index], column=name, value=value
    )
