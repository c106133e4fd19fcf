"""Every cell that should hold a figure, in one run: column after column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tailwatch.errors import Problem
from tailwatch.intake.column import Column, without_missing
from tailwatch.intake.faults import counted, listed, merge, quoted
from tailwatch.intake.numbers import parse_numbers, shift_point
from tailwatch.intake.series.options import SeriesOptions
from tailwatch.intake.series.sample import FLAGGED
from tailwatch.series.periods import Values

NEIGHBOURS = 50
_CODES_FOR_MISSING = (-99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0)


@dataclass(frozen=True, eq=False)
class Figures:
    columns: Sequence[Column]
    values: Values
    """As written: 1.5% is 1.5."""
    percent: NDArray[np.bool_]
    faulty: NDArray[np.bool_]
    faults: pl.DataFrame
    flags: NDArray[np.object_] | None
    """None where a cell has none."""
    signs: Sequence[str | None]
    """For each column, the unit beside its numbers, such as "eur"."""

    @property
    def height(self) -> int:
        return len(self.columns[0].rows)

    def problem(self, cell: int, cause: str, code: str) -> Problem:
        column, row = self.columns[cell // self.height], cell % self.height
        return Problem(
            cause=cause, code=code, row=column.rows[row], column=column.name, value=column.text[row]
        )

    def places(self, first: int, second: int) -> str:
        one, other = (self.problem(cell, "", "") for cell in (first, second))
        if one.row == other.row:
            return f'the columns "{one.column}" and "{other.column}"'
        return f"rows {one.row} and {other.row}"

    def fault(self, cell: int) -> Problem:
        place = self.problem(cell, "", "")
        text = place.value or ""
        causes = self.faults.filter(row=place.row, value=text)["cause", "code"].rows()
        cause, code = causes[0] if causes else ("is not a number", "not_a_number")
        if re.fullmatch(r"[-0-9.,: ]*[0-9:] [a-z]{1,3}", text):
            advice = "If the letters are the provider's flags, set the option flags."
            settle = {"option": "flags", "choices": ("after-value",)}
        else:
            advice = "Correct it, or set the option text_cells to count it as missing."
            settle = {"option": "text_cells", "choices": ("missing",)}
        cause = f"{quoted(text)} {cause}. {advice}"
        return place.model_copy(update={"cause": cause, "code": code, **settle})


def read_figures(
    columns: Sequence[Column],
    flags: Sequence[pl.Series | None],
    options: SeriesOptions,
    notices: list[str],
    *,
    as_one: bool = False,
) -> Figures:
    """`as_one` suits periods across, where no column is a series with habits of its own."""
    height = len(columns[0].rows)
    parts = [_stacked(columns)] if as_one else list(columns)
    blank = pl.repeat(None, height, dtype=pl.String, eager=True)
    marks = None
    if any(each is not None for each in flags):
        marks = pl.concat([(blank if each is None else each).alias("") for each in flags])
    if options.flags:
        text = pl.concat([part.text.alias("") for part in parts])
        inline = text.str.extract(FLAGGED, 2).replace("", None)
        marks = inline if marks is None else inline.fill_null(marks)
        parts = [replace(part, text=part.text.str.replace(FLAGGED, "$1")) for part in parts]
    read = [parse_numbers(part, options.decimal, others=parts[:NEIGHBOURS]) for part in parts]
    notices.extend(notice for each in read for notice in each.notices)

    values = pl.concat([each.values.alias("") for each in read])
    percent = np.concatenate(
        [
            np.zeros(len(each.values), bool) if each.percent is None else each.percent
            for each in read
        ]
    )
    if percent.any():
        values = shift_point(values, 2).zip_with(pl.Series(percent), values)
    unread = pl.concat([part.text.alias("") for part in parts]).set(values.is_not_null(), None)
    faulty = without_missing(unread).is_not_null()
    if len(marked := unread.filter(~faulty).drop_nulls()):
        kinds = listed(map(quoted, marked.unique(maintain_order=True)))
        notices.append(f"{counted(len(marked), 'cell')} with {kinds} counted as missing.")
    if len(codes := values.filter(values.is_in(_CODES_FOR_MISSING))):
        notices.append(
            f"The figure {codes[0]:g} was kept as written. If it is a code for a missing value, "
            "empty those cells."
        )
    return Figures(
        columns,
        values.to_numpy(),
        percent,
        faulty.to_numpy(),
        merge(each.faults for each in read),
        marks.to_numpy() if marks is not None and marks.count() else None,
        [each.unit for each in read] * (len(columns) if as_one else 1),
    )


def _stacked(columns: Sequence[Column]) -> Column:
    untyped = pl.repeat(False, len(columns[0].rows), eager=True)
    typed = [(untyped if each.typed is None else each.typed).alias("") for each in columns]
    return Column(
        f"{columns[0].name} to {columns[-1].name}",
        pl.concat([each.text.alias("") for each in columns], rechunk=True),
        pl.concat([each.rows for each in columns], rechunk=True),
        pl.concat(typed, rechunk=True),
        columns[0].comma_separated,
    )
