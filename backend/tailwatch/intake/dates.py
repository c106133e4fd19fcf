"""A column of text to calendar dates. The order of day and month is decided for the column."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column, without_missing
from tailwatch.intake.faults import faults_where, quoted

DateOrder = Literal["day-first", "month-first", "year-first"]
LAST_SHORT_YEAR = 2049
"""Two-digit years end here. It is fixed, so that a file reads the same in any year."""

_SPREADSHEET_DAY_OF_1970 = 25_569
_MONTH_NAMES = (
    "jan january januari januar jän jänner",
    "feb february februari februar",
    "mar march mars märz mär mrz maerz",
    "apr april",
    "may maj mai",
    "jun june juni",
    "jul july juli",
    "aug august augusti",
    "sep sept september",
    "oct october okt oktober",
    "nov november",
    "dec december dez dezember",
)
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

_TIME = (
    r"(?:t|,? +|:)(?:[01]?[0-9]|2[0-4]):[0-5][0-9](?::[0-6][0-9](?:[.,][0-9]+)?)?"
    r" ?(?:[ap]m)? ?(?:z|utc|gmt|[+-][0-9]{2}(?::?[0-9]{2})?)?$"
)
_NAME = "|".join(sorted(MONTHS, key=len, reverse=True))
_GAP = r"(?:[-/., ] ?|\., )"
_PARTS = rf"^([0-9]{{1,4}}|{_NAME}){_GAP}([0-9]{{1,2}}|{_NAME}){_GAP}([0-9]{{1,4}})$"
_POSITIONS: dict[DateOrder, str] = {"day-first": "321", "month-first": "312", "year-first": "123"}


@dataclass(frozen=True, eq=False)
class Dates:
    values: pl.Series
    """Date; null where the cell is missing or faulty. A timestamp keeps the day as written."""
    faults: pl.DataFrame
    notices: tuple[str, ...] = ()


def parse_dates(
    column: Column, order: DateOrder | None = None, *, others: Iterable[Column] = ()
) -> Dates:
    """Cells that are not dates become faults. `others` are the file's other date columns.

    Raises `InputError` only if nothing shows whether 01/02/2024 is in January.
    """
    text = without_missing(column.text)
    readings = _readings(text)
    notices = []
    if order is None:
        fitting = _fitting_orders(readings)
        if not _agree(readings, fitting):
            for other in others:
                shown = _fitting_orders(_readings(without_missing(other.text)))
                fitting = [each for each in fitting if each in shown] or fitting
            if not _agree(readings, fitting):
                raise _ambiguous(column, readings, fitting)
            notices.append(
                f'Column "{column.name}": dates were read {fitting[0]}, as in the other columns.'
            )
        order = fitting[0]
    values = text.replace_strict(readings["text"], readings[order], default=None).cast(pl.Date)
    if readings["short_year"].any():
        notices.append(
            f'Column "{column.name}": dates with two-digit years were read {order}, '
            f"as lying in {LAST_SHORT_YEAR - 99} to {LAST_SHORT_YEAR}."
        )
    bad = values.is_null() & text.is_not_null()
    cause = "is not a date"
    if not _agree(readings, list(_POSITIONS)) or readings[order].null_count() < len(readings):
        cause += " written like the others in this column"
    faults = faults_where(column, bad, "not_a_date", cause)
    return Dates(values.alias(column.name), faults, tuple(notices))


def spreadsheet_dates(text: pl.Series) -> pl.Series:
    """The dates that a spreadsheet's day numbers, such as 45322, stand for."""
    return (text.cast(pl.Int32, strict=False) - _SPREADSHEET_DAY_OF_1970).cast(pl.Date)


def looks_like_date(text: pl.Series) -> pl.Series:
    """Whether each cell has a date's three parts. Eight bare digits do not count."""
    return _tidy(text).str.contains(_PARTS).fill_null(False)


def _tidy(text: pl.Series) -> pl.Series:
    return (
        text.str.to_lowercase()
        .str.replace_all(r"\s+", " ")
        .str.replace(_TIME, "")
        .str.replace(r"([0-9])(?:st|nd|rd|th|:e|:a)\b", "${1}")
        .str.replace(rf"^([0-9]{{1,2}})({_NAME})([0-9]{{2,4}})$", "${1} ${2} ${3}")
    )


def _readings(text: pl.Series) -> pl.DataFrame:
    """Each distinct cell, with the date that it would be under each order."""
    distinct = text.drop_nulls().unique(maintain_order=True)
    tidy = _tidy(distinct).str.replace(r"^((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})$", "$1-$2-$3")
    parts = tidy.str.extract_groups(_PARTS).struct.unnest().with_columns(text=distinct, tidy=tidy)
    first, second, third = pl.col("1"), pl.col("2"), pl.col("3")
    long_first = first.str.contains("^[0-9]{4}$")
    short_year = ~long_first & (third.str.len_bytes() == 2)

    def reading(order: DateOrder) -> pl.Expr:
        # A cell whose own shape shows its order is read that way in any column.
        named_second = _date("123" if order == "year-first" else "321")
        return (
            pl.when(long_first)
            .then(_date("123"))
            .when(first.is_in(list(MONTHS)))
            .then(_date("312"))
            .when(second.is_in(list(MONTHS)))
            .then(pl.when(short_year).then(named_second).otherwise(_date("321")))
            .otherwise(_date(_POSITIONS[order]))
            .alias(order)
        )

    return parts.select(
        "text",
        *map(reading, _POSITIONS),
        short_year=short_year,
        # 24-01-31 is how Swedes write; nobody puts a short year first with points or slashes.
        may_be_year_first=pl.col("tidy").str.contains("^[0-9]{2}-[0-9]{2}-[0-9]{2}$"),
    )


def _date(positions: str) -> pl.Expr:
    year_text, month_text, day_text = (pl.col(each) for each in positions)
    year = year_text.cast(pl.Int32, strict=False)
    full_year = (
        pl.when(year_text.str.len_bytes() == 2)
        .then(LAST_SHORT_YEAR - (LAST_SHORT_YEAR - year) % 100)
        .when(year >= 1000)
        .then(year)
    )
    month = month_text.replace({name: str(number) for name, number in MONTHS.items()})
    day = pl.when(day_text.str.len_bytes() <= 2).then(day_text)
    return pl.concat_str(full_year, month, day, separator="-").str.to_date("%Y-%m-%d", strict=False)


def _fitting_orders(readings: pl.DataFrame) -> list[DateOrder]:
    """The orders under which the most cells are dates."""
    orders = [
        order
        for order in _POSITIONS
        if order != "year-first" or readings["may_be_year_first"].any()
    ]
    fewest = min(readings[order].null_count() for order in orders)
    return [order for order in orders if readings[order].null_count() == fewest]


def _agree(readings: pl.DataFrame, orders: list[DateOrder]) -> bool:
    return all(readings[orders[0]].equals(readings[order]) for order in orders[1:])


def _ambiguous(column: Column, readings: pl.DataFrame, orders: list[DateOrder]) -> InputError:
    differs = pl.any_horizontal(pl.col(orders[0]).ne_missing(pl.col(each)) for each in orders[1:])
    example = readings.filter(differs).row(0, named=True)
    meanings = " or ".join(
        f"{example[order]:%d %B %Y} ({order})" if example[order] else f"a mistake ({order})"
        for order in orders
    )
    return InputError(
        Problem(
            cause=f"{quoted(example['text'])} may be {meanings}, and nothing in the file shows "
            "which. Set the option date_order.",
            code="ambiguous_date",
            row=column.rows.filter(column.text == example["text"])[0],
            column=column.name,
            value=example["text"],
            option="date_order",
            choices=tuple(orders),
        )
    )
