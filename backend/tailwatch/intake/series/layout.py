"""Finds which way the periods run, and the row that heads the table."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tailwatch.errors import InputError, Problem
from tailwatch.intake.series.options import Direction, SeriesOptions
from tailwatch.intake.series.sample import Sample
from tailwatch.intake.series.spelling import (
    FOOTNOTE,
    NUMBER_OR_PERIOD,
    PERIOD,
    is_part_of_year,
    spell,
)
from tailwatch.intake.series.words import (
    SERIES_ID,
    Role,
    is_about_columns,
    is_called,
    is_unit,
    plain,
    role_of,
)
from tailwatch.intake.table import Grid
from tailwatch.intake.table.header import ask_for_header


@dataclass(frozen=True)
class Layout:
    direction: Direction
    header: int
    """The position in the grid of the column names, or of the periods if they run across."""


def find_layout(grid: Grid, options: SeriesOptions) -> Layout:
    """`grid` has no empty rows."""
    chosen = options.header_row or grid.detected.header_row
    start = int((grid.rows < chosen).sum()) if chosen else 0
    if chosen and chosen not in grid.rows:
        raise ask_for_header(f"row {chosen} is empty", grid)
    sample = Sample.of(grid.slice(start))
    rows = range(1 if chosen else len(sample.cells))
    may_be_down = options.layout != "across"
    may_be_across = options.layout != "down" and not options.period_column
    named = _named_columns(sample, rows, options) if may_be_down else []
    for row, column in named:
        if options.period_column or _first_period(sample, column, row + 1, named=True) is not None:
            return Layout("down", start + row)

    across = next((r for r in rows if _is_period_row(sample, r)), None) if may_be_across else None
    down = _unnamed_column(sample, across) if may_be_down else None
    if across is not None and down is not None and across < down:
        cause = "there are periods both down a column and across a row. Set the option layout."
        raise InputError(
            Problem(cause=cause, code="layout", option="layout", choices=("down", "across"))
        )
    if down is not None:
        return Layout("down", start if chosen else _header_above(sample, down, grid))
    if across is None and may_be_across and not named:
        across = next((row for row in rows if _ends_in_periods(sample, row)), None)
    if across is not None:
        return Layout("across", start + across)
    if named or (chosen and options.layout):
        return Layout(options.layout or "down", start + (named[0][0] if named else 0))
    if options.period_column:
        return Layout("down", start + int(sample.filled.sum(axis=1).argmax()))
    raise InputError(
        Problem(
            cause="no periods were found. A file of series needs a column or a row of periods, "
            "such as 2008, 2008Q1, 2008-01 or 2008-01-31, with figures beside them.",
            code="no_periods",
        )
    )


def split_heading(heading: str) -> tuple[str, str]:
    """A heading such as "Unemployed 2017M01" as its label and its period."""
    label, _, last = heading.rpartition(" ")
    return (label, last) if not spell(heading) and spell(last) else ("", heading)


def _named_columns(sample: Sample, rows: range, options: SeriesOptions) -> list[tuple[int, int]]:
    wanted = {plain(name) for name in options.period_column}
    worded = sample.filled & ~sample.figures & (sample.marks == 0)
    return [
        (row, column)
        for row in rows
        if sample.filled[row].sum() > 1 and not (sample.marks[row] == PERIOD).any()
        for column in np.flatnonzero(worded[row]).tolist()
        if (cell := sample.cells[row][column])
        and (plain(cell) in wanted if wanted else role_of(cell) == Role.PERIOD)
        and not cell.endswith(":")
    ]


def _first_period(sample: Sample, column: int, start: int, *, named: bool) -> int | None:
    """The first row of figures with a period in this column, if most such rows have one."""
    beside = sample.figures.sum(axis=1) > sample.figures[:, column]
    rows = start + np.flatnonzero((beside & sample.filled[:, column])[start:])
    periods = rows[sample.marks[rows, column] > 0]
    if not len(periods) or 2 * len(periods) < (rows >= periods[0]).sum():
        return None
    if not named:
        cells = list(dict.fromkeys(sample.cells[row][column] for row in periods))
        doubtful = (sample.marks[periods, column] == NUMBER_OR_PERIOD).all()
        following = (sample.cells[row][column + 1 : column + 2] for row in periods)
        divided = all(cell and is_part_of_year(cell[0]) for cell in following)
        if not divided and ((doubtful and not _is_run(cells)) or len(cells) == 1 < len(periods)):
            return None
    first = int(periods[0])
    # Periods with no figures yet may lead the column.
    while first > start + (not named) and sample.marks[first - 1, column]:
        first -= 1
    return first


def _unnamed_column(sample: Sample, period_row: int | None) -> int | None:
    """The first row of data, if some column holds periods without a heading that says so."""
    firsts = []
    for column in np.flatnonzero(sample.marks.any(axis=0)).tolist():
        first = _first_period(sample, column, 0, named=False)
        if first is None:
            continue
        if period_row is not None and first >= period_row:
            heading = sample.cells[period_row][column]
            under_period = sample.marks[period_row, column] and (column or first > period_row)
            if under_period or role_of(heading) == Role.DETAIL:
                continue
        firsts.append(first)
    return min(firsts, default=None)


def _is_run(cells: list[str | None]) -> bool:
    """Whether numbers such as 2008 or 200801 step as periods do, and measurements do not."""
    bare = (re.sub(FOOTNOTE, r"\1", cell or "").rstrip("* ") for cell in cells)
    written = (re.fullmatch(r"([0-9]+)(?:[^0-9]([0-9]+))?", cell) for cell in bare)
    numbers = [int(each[1]) + int(each[2] or 0) / 100 for each in written if each]
    steps = [round(abs(b - a), 2) for a, b in pairwise(sorted(set(numbers)))]
    usual = max(steps, key=steps.count, default=None)
    if usual is None or len(numbers) < len(cells):
        return False
    return 2 * steps.count(usual) > len(steps) and (usual == 1 or steps.count(usual) > 1)


def _is_period_row(sample: Sample, row: int) -> bool:
    columns = np.flatnonzero(sample.marks[row])
    if not len(columns) or not sample.figures[row + 1 :, columns[0] :].any():
        return False
    if 2 * len(columns) < sample.filled[row, columns[0] : columns[-1] + 1].sum():
        return False
    below = slice(row + 1, row + 4)
    heads_figures = (sample.figures[row + 1] & (sample.marks[row + 1] != PERIOD))[columns].all()
    if not heads_figures and (sample.marks[below][:, columns] == PERIOD).any(axis=0).all():
        return False
    if all(is_part_of_year(sample.cells[row + 1][column]) for column in columns):
        return True
    cells = list(dict.fromkeys(sample.cells[row][column] for column in columns))
    if len(cells) < 2 or (is_about_columns(sample.cells[row][0]) and sample.marks[row:, 0].any()):
        return False
    return bool((sample.marks[row] == PERIOD).sum() > 1) or _is_run(cells)


def _ends_in_periods(sample: Sample, row: int) -> bool:
    """The last resort: a single period, uneven years, or headings with a label before each."""
    columns = np.flatnonzero(sample.filled[row])
    widths = sample.filled.sum(axis=1)
    if len(columns) < widths.max() - 1 or (widths[:row] >= len(columns)).any():
        return False
    last = split_heading(sample.cells[row][columns[-1]] or "")[1]
    return bool(spell(last) or sample.marks[row, columns[-1]]) and bool(
        sample.figures[row + 1 :, columns[-1]].any() and not sample.figures[row, columns[0]]
    )


def _header_above(sample: Sample, first: int, grid: Grid) -> int:
    """A row of series ids, or else the row with the most names, and of equals the nearest."""

    def names(row: int) -> tuple[bool, int, bool, int]:
        key, *cells = sample.cells[row]
        numbered = row == 0 and not re.search("[0-9]", key or "")
        worded = (sample.filled[row] & (numbered | ~sample.figures[row]))[1:]
        count = sum(not is_unit(cells[column] or "") for column in np.flatnonzero(worded))
        return bool(count) and is_called(key, SERIES_ID), count, not is_about_columns(key), row

    header = max(range(first), key=names, default=None)
    if header is None or not names(header)[1]:
        raise ask_for_header("no row of column names was found. Add one above the figures", grid)
    return header
