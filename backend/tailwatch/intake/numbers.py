"""A column of text to numbers. The decimal mark is decided for the whole column, on evidence."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.affixes import common_unit, split_signs
from tailwatch.intake.column import Column, repeats_often, without_missing
from tailwatch.intake.faults import faults_where, merge, no_faults, quoted

DecimalMark = Literal[".", ","]
EVIDENCE_ROWS = 10_000

_GROUP_MARK: dict[DecimalMark, DecimalMark] = {".": ",", ",": "."}
_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_SPELLING: dict[DecimalMark, str] = {
    mark: rf"^[+-]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:(?:[{group}][0-9]{{3}})+|(?:[ '][0-9]{{3}})+))"
    rf"(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}$"
    for mark, group in _GROUP_MARK.items()
}
_EITHER_WAY = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"


@dataclass(frozen=True, eq=False)
class Numbers:
    values: pl.Series
    """Float64; null where the cell is missing or faulty. 1.5% is 0.015."""
    faults: pl.DataFrame = field(default_factory=no_faults)
    percent: pl.Series | None = None
    """True where the cell had a per cent sign or format; None if no cell had."""
    unit: str | None = None
    """Any other sign beside the numbers, in lower case: "eur", "bps", "months"."""
    notices: tuple[str, ...] = ()


def parse_numbers(
    column: Column,
    decimal: DecimalMark | None = None,
    *,
    others: Iterable[Column] = (),
    allow_infinite: bool = False,
) -> Numbers:
    """Cells that are not numbers become faults. `others` are the file's other number columns.

    Raises `InputError` only if nothing shows whether 1.234 is above a thousand.
    """
    plain = column.text.cast(pl.Float64, strict=False).alias(column.name)
    if _is_plain(column, plain, decimal):
        return Numbers(plain)
    if column.typed is None and repeats_often(column.text):
        # Parse each spelling once. Faults are left to the long way, which knows all their rows.
        others, first = list(others), column.text.arg_unique()
        distinct = replace(column, text=column.text[first], rows=column.rows[first])
        few = _parse_written(distinct, decimal, others, allow_infinite)
        if few.faults.is_empty():
            places = pl.int_range(len(first), eager=True, dtype=pl.UInt32)
            places = column.text.replace_strict(distinct.text, places)
            percent = None if few.percent is None else few.percent.gather(places)
            return replace(few, values=few.values.gather(places), percent=percent)
    return _parse_written(column, decimal, others, allow_infinite)


def _parse_written(
    column: Column, decimal: DecimalMark | None, others: Iterable[Column], allow_infinite: bool
) -> Numbers:
    text = without_missing(column.text)
    bare, sign = split_signs(text)
    notices: tuple[str, ...] = ()
    if decimal is None:
        decimal, notices = _decide(column, bare, others)
    digits = _standard_digits(bare, decimal)
    if column.typed is not None:
        digits = bare.zip_with(column.typed, digits)
    values = digits.cast(pl.Float64, strict=False)
    percent = (sign == "%").fill_null(False) if sign is not None else None
    if percent is not None and percent.any():
        values = shift_point(values, -2).zip_with(percent, values)
    else:
        percent = None
    values = values.set(~values.is_finite().fill_null(True), None)
    if allow_infinite:
        endless = text.str.contains(r"(?i)^\+?(inf|infinity|infinite|∞)$").fill_null(False)
        values = values.set(endless, float("inf"))

    bad = values.is_null() & text.is_not_null()
    other_mark = _GROUP_MARK[decimal]
    mixed = bad
    if bad.any():
        fits = bare.str.contains(_SPELLING[decimal])
        mixed = bad & bare.str.contains(_SPELLING[other_mark]) & ~fits
    word = "point" if decimal == "." else "comma"
    faults = [
        faults_where(column, bad & ~mixed, "not_a_number", "is not a number"),
        faults_where(
            column, mixed, "decimal_mark", f"does not fit this column, which has a decimal {word}"
        ),
    ]
    unit = None
    if sign is not None:
        unit, odd = common_unit(sign, values)
        cause = f'does not have the same unit as the cells marked "{unit}"; use one unit throughout'
        faults.append(faults_where(column, odd, "mixed_units", cause))
        values = values.set(odd, None)
    return Numbers(values.alias(column.name), merge(faults), percent, unit, notices)


def looks_like_number(text: pl.Series) -> pl.Series:
    """Whether each cell is a number under either decimal mark."""
    bare, _ = split_signs(text)
    return bare.str.contains("|".join(_SPELLING.values())).fill_null(False)


def shift_point(values: pl.Series, places: int) -> pl.Series:
    """Divide by a power of ten so that 0.07% and 0.0007 are the very same float."""
    plain = values.to_numpy()
    with np.errstate(all="ignore"):
        digits = np.rint(plain * 1e10)
        exact = digits / 1e10 == plain
        shifted = np.where(exact, digits / 10.0 ** (10 - places), plain / 10.0**-places)
    return pl.Series(values.name, shifted, nan_to_null=True)


def _is_plain(column: Column, plain: pl.Series, decimal: DecimalMark | None) -> bool:
    if plain.null_count() != column.text.null_count() or not plain.is_finite().all():
        return False
    if decimal == ".":
        return True
    text = _untyped(column, column.text)
    if decimal is None and _evidence(text.head(1000)) == ".":
        return True
    return not text.str.contains(".", literal=True).any()


def _untyped(column: Column, text: pl.Series) -> pl.Series:
    return text if column.typed is None else text.filter(~column.typed)


def _standard_digits(bare: pl.Series, decimal: DecimalMark) -> pl.Series:
    valid = bare.str.contains(_SPELLING[decimal]).fill_null(False)
    group = _GROUP_MARK[decimal]
    digits = bare if valid.all() else bare.set(~valid, None)
    grouped = digits.str.contains(f"[{group}']").any()
    for mark in (" ", group, "'") if grouped else (" ",):
        digits = digits.str.replace_all(mark, "", literal=True)
    return digits if decimal == "." else digits.str.replace(",", ".", literal=True)


def _evidence(bare: pl.Series) -> DecimalMark | None:
    """The mark that most cells demand, if any does."""
    # With one kind of mark in the column, the first cells that demand a reading speak for all.
    one_kind = len(bare) > EVIDENCE_ROWS and not all(
        bare.str.contains(each, literal=True).any() for each in ".,"
    )
    if one_kind and (first := _evidence(bare.head(EVIDENCE_ROWS))):
        return first
    point, comma = (bare.str.contains(_SPELLING[mark]) for mark in (".", ","))
    for_point, for_comma = (point & ~comma).sum(), (comma & ~point).sum()
    if not for_point and not for_comma:
        return None
    return "." if for_point >= for_comma else ","


def _decide(
    column: Column, bare: pl.Series, others: Iterable[Column]
) -> tuple[DecimalMark, tuple[str, ...]]:
    if mark := _evidence(_untyped(column, bare)):
        return mark, ()
    open_cells = bare.str.contains(_EITHER_WAY)
    if column.typed is not None:
        open_cells &= ~column.typed
    if not open_cells.any():
        return ".", ()
    example = replace(column, text=bare).filter(open_cells)
    value, row = example.text[0], example.rows[0]
    samples = (other.head(EVIDENCE_ROWS) for other in others)
    marks = {_evidence(split_signs(_untyped(each, each.text))[0]) for each in samples} - {None}
    reason = "the file's other columns"
    if not marks and column.comma_separated and not example.text.str.contains(",").any():
        marks, reason = {"."}, "the commas between the file's columns"
    whole, small = re.sub("[.,]", "", value), value.replace(",", ".")
    if len(marks) == 1 and (mark := marks.pop()):
        reading = f"having a decimal {'point' if mark == '.' else 'comma'}"
        return mark, (
            f'Column "{column.name}": {quoted(value)} (row {row}) was read as '
            f"{reading if mark in value else whole}, judging by {reason}.",
        )
    raise InputError(
        Problem(
            cause=f"{quoted(value)} may mean {whole} or {small} (with decimals), and nothing in "
            'the file shows which. Set the option decimal to "." or ",".',
            code="ambiguous_number",
            row=row,
            column=column.name,
            value=value,
            option="decimal",
            choices=(".", ","),
        )
    )
