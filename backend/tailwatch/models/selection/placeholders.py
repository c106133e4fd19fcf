"""Words such as "rejected" in a column of numbers that only the granted loans have."""

from collections.abc import Iterable

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column, without_missing
from tailwatch.intake.faults import quoted
from tailwatch.intake.numbers import looks_like_number, parse_numbers
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.timeseries.sample import Mask


def without_placeholders(rows: Rows, names: Iterable[str], loans: Mask, notices: list[str]) -> Rows:
    """Such words make the whole column text, and a formula would take its numbers for categories.

    A column stays as it is if one of the `loans` has a word too, or if its digits are codes.
    """
    for name in dict.fromkeys(names):
        if rows.table.schema.get(name) != pl.String:
            continue
        text = without_missing(rows.table[name])
        is_number = looks_like_number(text)
        words = text.is_not_null() & ~is_number
        if not (words.any() and is_number.any()) or words.filter(loans).any():
            continue
        if text.str.contains("^0[0-9]").any():
            continue
        word = quoted(text.filter(words)[0])
        try:
            found = parse_numbers(Column(name, text.set(words, None), pl.Series(rows.numbers)))
        except InputError:
            found = None
        if found is None or found.faults.height or found.percent is not None:
            cause = f"has words such as {word} among its numbers. Leave those cells empty."
            row = int(rows.numbers[words.arg_true()[0]])
            raise InputError(Problem(cause=cause, code="not_a_number", row=row, column=name))
        rows = rows.with_column(name, found.values.to_numpy())
        notices.append(
            f'"{name}" is read as numbers, and {words.sum():,} cells such as {word} as empty.'
        )
    return rows
