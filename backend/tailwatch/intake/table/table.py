"""A grid to a table with a header: titles, notes, totals and empty rows are left out, and said."""

from dataclasses import dataclass, replace

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column
from tailwatch.intake.faults import counted, in_file, listed, quoted, refuse
from tailwatch.intake.table.footer import notes_below
from tailwatch.intake.table.formats import read_grid
from tailwatch.intake.table.grid import Detected, Grid, KnownHeader, Progress
from tailwatch.intake.table.header import (
    SAMPLE_ROWS,
    Row,
    column_names,
    find_header,
    is_unit_row,
    sample_rows,
)
from tailwatch.intake.table.options import TableOptions
from tailwatch.intake.table.ragged import ragged_rows
from tailwatch.intake.table.source import Source
from tailwatch.intake.table.totals import find_totals


@dataclass(frozen=True, eq=False)
class Table:
    columns: dict[str, Column]
    """By header, in the file's order."""
    rows: pl.Series
    detected: Detected
    notices: tuple[str, ...]
    units: dict[str, str]
    """By header, what a row of units under the header said."""
    complete: bool
    """False if only the first rows were read and there are more."""
    faults: pl.DataFrame
    """Rows with too many or too few cells. Always empty after `read_table`."""
    questions: tuple[Problem, ...]
    """What an option must settle. Always empty after `read_table`."""
    titles: tuple[str, ...] = ()
    """The rows above the header, each as one text."""

    @property
    def cells(self) -> pl.DataFrame:
        return pl.DataFrame({name: column.text for name, column in self.columns.items()})


def read_table(
    source: Source,
    options: TableOptions | None = None,
    *,
    max_rows: int | None = None,
    known: KnownHeader | None = None,
    progress: Progress | None = None,
) -> Table:
    """The whole table, or its first `max_rows` rows."""
    table = inspect_table(source, options, max_rows=max_rows, known=known, progress=progress)
    with in_file(source.name):
        refuse(table.faults)
        if table.questions:
            raise InputError(table.questions)
    return table


def inspect_table(
    source: Source,
    options: TableOptions | None = None,
    *,
    max_rows: int | None = None,
    known: KnownHeader | None = None,
    progress: Progress | None = None,
) -> Table:
    """As `read_table`, but ragged rows and doubtful totals are handed back instead of raised."""
    options = options or TableOptions()
    grid_rows = max_rows and max_rows + (options.header_row or 0) + SAMPLE_ROWS
    grid = read_grid(source, options, max_rows=grid_rows, known=known, progress=progress)
    with in_file(source.name):
        return _table_of(grid, options, max_rows, known)


def _table_of(
    grid: Grid, options: TableOptions, max_rows: int | None, known: KnownHeader | None
) -> Table:
    notices = list(grid.notices)
    grid = grid.filter(grid.filled())
    if options.last_row and grid.rows[-1] > options.last_row:
        notices.append(f"Everything below row {options.last_row} was left out, as asked.")
        grid = grid.filter(grid.rows <= options.last_row)
        grid = replace(grid, complete=True, ends_mid_line=False)
    _require_rows(grid)
    header = find_header(grid, grid.detected.header_row or options.header_row, known)
    position = int((grid.rows < header.number).sum())
    titles = sample_rows(grid.slice(0, min(position, SAMPLE_ROWS))) if position else []
    if titles:
        above = _describe(titles[0], position)
        notices.append(f"The header is in row {header.number}. Left out above it: {above}.")
    header_width = grid.cells.width if grid.widths is None else grid.widths[position]
    grid = grid.slice(position + 1)
    _require_rows(grid)
    names = column_names(header)
    units = {}
    questions: tuple[Problem, ...] = ()
    if grid.detected.format not in ("parquet", "rows"):
        first, *below = sample_rows(grid.slice(0, 10))
        if is_unit_row(first, below):
            units = {name: unit for name, unit in zip(names, first.cells, strict=True) if unit}
            notices.append(f"Row {first.number} was read as the columns' units.")
            grid = grid.slice(1)
        elif titles and is_unit_row(titles[-1], [first]) and any(titles[-1].cells[1:]):
            units = {name: unit for name, unit in zip(names, titles[-1].cells, strict=True) if unit}
            notices.append(f"Row {titles[-1].number} was read as the columns' units.")
        if (
            grid.complete
            and not options.last_row
            and (notes := notes_below(grid, len(header.filled)))
        ):
            notices.append(f"Left out as notes below the table: {_describe(notes[0], len(notes))}.")
            grid = grid.slice(0, grid.cells.height - len(notes))
        grid = without_repeated_headers(grid, header, notices)
    if options.total_rows != "keep":
        grid, questions = _without_totals(grid, options, notices)
    _require_rows(grid)
    if max_rows and grid.cells.height > max_rows:
        grid = replace(grid.slice(0, max_rows), complete=False)

    columns = {
        name: grid.column(index, name)
        for index, name in enumerate(names)
        if header.cells[index]
        or (index < header_width and grid.cells[:, index].null_count() < grid.cells.height)
    }
    if unnamed := [
        name for name, cell in zip(names, header.cells, strict=True) if not cell and name in columns
    ]:
        notices.append(f"There are values but no name in {listed(unnamed)}.")
    return Table(
        columns,
        grid.rows,
        grid.detected.model_copy(update={"header_row": header.number}),
        tuple(notices),
        units,
        grid.complete,
        ragged_rows(grid, header, header_width, pad=options.short_rows == "pad"),
        questions,
        tuple(" ".join(row.filled) for row in titles),
    )


def _require_rows(grid: Grid) -> None:
    if grid.cells.is_empty():
        raise InputError(Problem(cause="there are no rows of data under a header.", code="empty"))


def _describe(first: Row, count: int) -> str:
    return f"{counted(count, 'row')} starting with {quoted(first.filled[0])} (row {first.number})"


def _rows(numbers: list[int]) -> str:
    return f"row{'s' if len(numbers) > 1 else ''} {listed(numbers[:5], len(numbers))}"


def without_repeated_headers(grid: Grid, header: Row, notices: list[str]) -> Grid:
    same = (pl.col(str(index)).eq_missing(cell) for index, cell in enumerate(header.cells) if cell)
    repeats = grid.cells.select(pl.all_horizontal(same)).to_series()
    if repeats.any():
        notices.append(f"The header is repeated in {_rows(grid.rows.filter(repeats).to_list())}.")
    return grid.filter(~repeats)


def _without_totals(
    grid: Grid, options: TableOptions, notices: list[str]
) -> tuple[Grid, tuple[Problem, ...]]:
    totals = find_totals(grid, options.decimal)
    dropped, questions = totals.certain, []
    if options.total_rows == "drop":
        dropped = sorted(dropped + totals.doubtful)
    elif totals.doubtful:
        questions.append(
            Problem(
                cause=f"it is unclear whether {_rows(totals.doubtful)} should be counted or left "
                'out as a total of other rows. Set the option total_rows to "drop" or "keep".',
                code="doubtful_total",
                row=totals.doubtful[0],
                option="total_rows",
                choices=("drop", "keep"),
            )
        )
    if dropped:
        notices.append(f"Left out as a total: {_rows(dropped)}.")
        grid = grid.filter(~grid.rows.is_in(dropped))
    if totals.not_adding_up:
        notices.append(
            f"The total in {_rows(totals.not_adding_up)} is not the sum of the other rows. "
            "Check that none are missing."
        )
    return grid, tuple(questions)
