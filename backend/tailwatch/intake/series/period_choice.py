"""Which columns hold the periods, when they run down."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column
from tailwatch.intake.dates import looks_like_date
from tailwatch.intake.series import words
from tailwatch.intake.series.body import is_ditto
from tailwatch.intake.series.sample import SAMPLE_ROWS, Sample
from tailwatch.intake.series.sdmx import identifier
from tailwatch.intake.series.spelling import PERIOD, is_part_of_year, period_marks, spell
from tailwatch.intake.series.words import Role, is_called, plain, role_of
from tailwatch.intake.table.grid import column_letters
from tailwatch.spec import suggest

_PARTS = {words.WEEK: "W", words.MONTH: "M", f"{words.QUARTER}|q": "Q", words.HALF: "H"}


def find_columns(columns: Mapping[int, Column], names: Sequence[str], option: str) -> list[int]:
    """By heading, or else by the letter of the column."""
    known = {column_letters(index).lower(): index for index in columns}
    known |= {plain(column.name): index for index, column in columns.items()}
    exact = {column.name: index for index, column in columns.items()}
    for name in names:
        if name not in exact and plain(name) not in known:
            cause = f'there is no column "{name}"; {suggest(name, exact)}'
            raise InputError(Problem(cause=cause, option=option, choices=tuple(exact)[:100]))
    return [exact[name] if name in exact else known[plain(name)] for name in names]


def choose_periods(columns: Mapping[int, Column], sample: Sample) -> list[int]:
    """One column, or the year's followed by the columns that divide the year."""
    named = [i for i, column in columns.items() if role_of(column.name) == Role.PERIOD]
    for index in named:
        if identifier(columns[index].name) == "TIME_PERIOD":
            return [index]
    counts, sure = (sample.marks > 0).sum(axis=0), (sample.marks == PERIOD).any(axis=0)
    filled = (sample.filled & sample.figures.any(axis=1, keepdims=True)).sum(axis=0)
    holding = [
        index
        for index, column in columns.items()
        if index < len(counts) and 2 * counts[index] >= max(filled[index], 1)
        if role_of(column.name) != Role.DETAIL
    ]
    candidates = [i for i in holding if i in named]
    if not candidates and named and not any(sure[i] for i in holding):
        candidates = [i for i in named if not _is_part(columns[i])][:1]
    if not candidates:
        candidates = [i for i in holding if sure[i]] or holding[:1]
        candidates = [i for i in candidates if columns[i].text.n_unique() > 1] or candidates[:1]
        if len(candidates) != 1:
            raise InputError(
                Problem(
                    cause="it is not clear which column holds the periods. Set the option "
                    "period_column.",
                    code="choose_period_column",
                    option="period_column",
                    choices=tuple(columns[i].name for i in candidates or columns)[:100],
                )
            )
    # The finest column is the period. Of equals, 1999Q1 says more than 1999-03-31.
    best = max(candidates, key=lambda i: (columns[i].text.n_unique(), not _is_dated(columns[i])))
    if not _holds_years(columns[best]):
        return [best]
    parts = [i for i in columns if i != best and _is_part(columns[i])]
    part = max(parts, key=lambda i: columns[i].text.n_unique(), default=None)
    if part is None:
        return [best]
    days = [i for i in named if is_called(columns[i].name, words.DAY)]
    months = [i for i in parts if is_called(columns[i].name, words.MONTH)]
    return [best, months[0], days[0]] if days and months else [best, part]


def joined(parts: Sequence[Column]) -> Column:
    """A year, and a quarter or month beside it, as one cell such as "2008 Q1"."""
    year, *rest = parts
    if not rest:
        return year
    years = year.text.forward_fill() if is_ditto(year.text) else year.text
    years, *others = (each.str.strip_suffix(".0") for each in (years, *(p.text for p in rest)))
    if len(others) == 2:
        text = years + "-" + others[0] + "-" + others[1]
    else:
        letter = next((to for names, to in _PARTS.items() if is_called(rest[0].name, names)), "")
        part = others[0].str.replace(r"^([0-9]+)\.?$", letter + "${1}")
        text = years + " " + part.fill_null("?")
    return replace(year, name=" and ".join(each.name for each in parts), text=text, typed=None)


def holds_periods(column: Column) -> bool:
    cells = _head(column)
    return bool(len(cells) and (period_marks(cells) == PERIOD).all())


def _head(column: Column) -> pl.Series:
    return column.text.drop_nulls().head(SAMPLE_ROWS)


def _is_dated(column: Column) -> bool:
    return bool(looks_like_date(_head(column)).any())


def _holds_years(column: Column) -> bool:
    cells = _head(column)
    years = cells.str.contains(r"^[0-9]{4}(\.0)?$").sum()
    return bool(2 * years > (period_marks(cells) > 0).sum())


def _is_part(column: Column) -> bool:
    """Whether it holds quarters, months or the like, with the year in another column."""
    cells = _head(column)
    if is_called(column.name, "|".join([*_PARTS, "period|periode"])):
        numbered = cells.str.contains(r"^[0-9]{1,2}(\.0?)?$")
        return 2 * (
            numbered | pl.Series(list(map(is_part_of_year, cells)), dtype=pl.Boolean)
        ).sum() > len(cells)
    # Unnamed, it needs more than a letter: "I" and "M1" are as likely to be codes.
    spelled = (
        spell(f"2000 {cell}") for cell in cells.unique() if not re.match("[IiMmSsHh][0-9]*$", cell)
    )
    parts = {each for each in spelled if each and each.frequency}
    return len(parts) > 1 and len(parts) == cells.n_unique() and role_of(column.name) != Role.CODE
