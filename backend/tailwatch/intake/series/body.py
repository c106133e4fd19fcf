"""The rows of data, apart from the notes below them."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.faults import counted, quoted, refuse
from tailwatch.intake.series.options import SeriesOptions
from tailwatch.intake.series.sample import SAMPLE_ROWS, Sample
from tailwatch.intake.series.words import is_about_columns
from tailwatch.intake.table import Grid
from tailwatch.intake.table.header import Row
from tailwatch.intake.table.ragged import ragged_rows
from tailwatch.series.audit import runs

Cells = tuple[str | None, ...]
LEAST_HABIT = 3


def split_notes(
    body: Grid, notices: list[str], *, period_column: int | None = None, first_value: int = 0
) -> tuple[Grid, list[Cells]]:
    """Notes follow the last row that has a period, or a figure from `first_value` on."""
    start = max(body.cells.height - SAMPLE_ROWS, 0)
    tail = Sample.of(body.slice(start))
    numbers = body.rows.slice(start).to_list()
    end = 0
    for row, cells in enumerate(tail.cells):
        adjoins = row == end and (row == 0 or numbers[row] == numbers[row - 1] + 1)
        first = next((cell for cell in cells if cell), "")
        figures = np.flatnonzero(tail.figures[row, first_value:]) + first_value
        few = tail.filled[row].sum() <= 2
        if period_column is None:
            wordy = adjoins and tail.filled[row].sum() > 1 and not is_about_columns(first)
            wordy = wordy and tail.filled[row, first_value:].any()
            is_data = wordy or (len(figures) and not (few and first.endswith(":")))
        else:
            dated = period_column >= len(cells) or tail.marks[row, period_column]
            has_figure = (figures != period_column).any()
            is_data = (dated and (adjoins or has_figure)) or (
                has_figure and not (few and is_about_columns(first))
            )
        if is_data:
            end = row + 1
    notes = body.cells.slice(start + end).rows()
    if notes:
        notices.append(f"Left out as notes below the table: {described(notes, numbers[end])}.")
    return require_rows(body.slice(0, start + end)), notes


def described(rows: Sequence[Cells], number: int) -> str:
    first = next(cell for cell in rows[0] if cell)
    return f"{counted(len(rows), 'row')} starting with {quoted(first)} (row {number})"


def require_rows(body: Grid) -> Grid:
    if body.cells.is_empty():
        raise InputError(Problem(cause="there are no rows of figures.", code="empty"))
    return body


def refuse_ragged(
    body: Grid, grid: Grid, header: int, options: SeriesOptions, notices: list[str]
) -> None:
    """In a row with a cell too many or too few, figures may have slid to another column."""
    if grid.widths is None:
        return
    names, width = Row(grid.rows[header], grid.cells.row(header), 0), grid.widths[header]
    pad = options.short_rows == "pad"
    if not pad and (short := _rows_cut_by_habit(body, width)):
        pad = True
        notices.append(
            f"{counted(short, 'row')} stop at their last figure. The cells after it counted as "
            "missing."
        )
    refuse(ragged_rows(body, names, width, pad=pad))


def _rows_cut_by_habit(body: Grid, width: int) -> int:
    """The ECB leaves out empty cells at the end, which shows in that no row ends in one."""
    if body.widths is None or (short := body.widths < width).sum() < LEAST_HABIT:
        return 0
    ends = (body.cells[:, each - 1].filter(body.widths == each) for each in body.widths.unique())
    if any(cells.has_nulls() for cells in ends):
        return 0
    # Cells could also have been lost from the middle. They were not if empty ones are kept there,
    # or if the short rows are the first and the last, as when a series is shorter than the others.
    keeps_empties = (
        body.cells.select(pl.sum_horizontal(pl.all().is_not_null())).to_series() < body.widths
    ).any()
    at_the_ends = len(runs(~short.to_numpy())[0]) == 1
    return int(short.sum()) if keeps_empties or at_the_ends else 0


def is_ditto(text: pl.Series) -> bool:
    """Whether blank means "as above": there are blanks, and no cell repeats the one above it."""
    return text.has_nulls() and text[0] is not None and not (text == text.shift(1)).any()
