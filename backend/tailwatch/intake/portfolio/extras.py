"""The file's other columns, kept as covariates and for breakdowns."""

import re
from collections.abc import Collection

import polars as pl

from tailwatch.errors import InputError
from tailwatch.intake.column import Column
from tailwatch.intake.faults import as_problems, listed, quoted
from tailwatch.intake.kinds import has_few_labels, kind_of
from tailwatch.intake.labels import tidy_labels
from tailwatch.intake.numbers import DecimalMark, parse_numbers

_CURRENCY_HEADER = re.compile("(?i)(currency|ccy|valuta|währung|waehrung)( ?_?code)?")


def free_name(name: str, taken: Collection[str]) -> str:
    """A column that the user set aside must not come back under one of our names."""
    while name in taken:
        name += " (file)"
    return name


def read_extra(
    column: Column, decimal: DecimalMark | None, others: list[Column]
) -> tuple[pl.Series, list[str]]:
    """Nothing in an extra column stops the portfolio: what is not all numbers stays text."""
    if column.text.null_count() < len(column.text) and kind_of(column) == "number":
        try:
            numbers = parse_numbers(column, decimal, others=others)
        except InputError as error:
            return column.text, [f"Kept as text: {error.problems[0]}"]
        if numbers.faults.height:
            return column.text, [f"Kept as text: {as_problems(numbers.faults, 1)[0]}."]
        values = numbers.values
        if numbers.percent is not None and not numbers.percent.filter(values != 0).all():
            return column.text, [f'Kept as text: only some of "{column.name}" is in per cent.']
        whole = ((values == values.floor()) & (values.abs() < 2**53)).all()
        return values.cast(pl.Int64) if whole else values, list(numbers.notices)
    if not has_few_labels(column.text):
        return column.text, []
    labels, notices = tidy_labels(column)
    if _CURRENCY_HEADER.fullmatch(column.name) and labels.drop_nulls().n_unique() > 1:
        currencies = listed(map(quoted, labels.drop_nulls().unique().sort()))
        notices.append(
            f'Column "{column.name}" names several currencies ({currencies}). Exposures are added '
            "as they stand, so check that they are all given in one."
        )
    return labels, notices
