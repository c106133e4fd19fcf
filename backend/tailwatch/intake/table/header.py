"""Finds the row with the column names, and a row of units under it."""

import re
from dataclasses import dataclass
from statistics import median_high

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake import signs
from tailwatch.intake.column import MISSING_MARKS
from tailwatch.intake.dates import looks_like_date
from tailwatch.intake.numbers import looks_like_number
from tailwatch.intake.table.grid import Grid, KnownHeader, column_letters

SAMPLE_ROWS = 200
_UNIT = re.compile(
    rf"(?:in |i )?(?:{signs.ANY_UNIT}|{signs.FRACTION}|{signs.PER_MILLE}|{signs.SCALE}"
    r"|units?|enhet|einheit|text|number|count|date|code|amount|yyyy-mm-dd)|\(\D*\)|\[\D*\]"
)


@dataclass(frozen=True)
class Row:
    number: int
    cells: tuple[str | None, ...]
    figures: int
    """How many of the cells are numbers or dates."""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell is not None]


def sample_rows(grid: Grid) -> list[Row]:
    """A small grid's rows, for rules that look at one row at a time."""
    cells = grid.cells.rows()
    flat = pl.Series([cell for row in cells for cell in row], dtype=pl.String)
    figures = (looks_like_number(flat) | looks_like_date(flat)).to_numpy()
    counts = figures.reshape(len(cells), grid.cells.width).sum(axis=1).tolist()
    return [Row(*each) for each in zip(grid.rows, cells, counts, strict=True)]


def find_header(grid: Grid, chosen: int | None, known: KnownHeader | None) -> Row:
    """`grid` has no empty rows."""
    if chosen is not None:
        for row in sample_rows(grid.filter(grid.rows == chosen)):
            return row
        raise ask_for_header(f"row {chosen} is empty, so it cannot hold the column names", grid)
    rows = sample_rows(grid.slice(0, SAMPLE_ROWS))
    usual = median_high(len(row.filled) for row in [*rows[len(rows) // 2 :], _fullest(rows)])
    usual = max(usual, median_high(len(row.filled) for row in rows))
    above_data = []
    for row in rows:
        if row.figures and len(row.filled) >= max(3, 0.6 * usual) and not _is_label(row):
            break
        above_data.append(row)
    worded = [row for row in above_data if not row.figures and 2 * len(row.filled) > usual]
    header = max(worded, key=_names_in, default=None)
    if header is None or _names_in(header) < 2:
        header = next(row for row in rows if len(row.filled) >= 0.8 * usual)
    if known:
        hits = [sum(map(known, set(row.filled))) for row in rows[: len(above_data) + 10]]
        best = rows[hits.index(max(hits))]
        if max(hits) > max(1, best.figures) and sum(map(known, header.filled)) < 2:
            header = best
    years = sum(bool(re.fullmatch(r"(19|20)\d\d", cell)) for cell in header.filled)
    if 2 * (header.figures - years) >= len(header.filled) and not (
        known and any(map(known, header.filled))
    ):
        raise ask_for_header("no row of column names was found. Add one above the figures", grid)
    return header


def column_names(header: Row) -> list[str]:
    """Distinct names: an empty one is named after its column, and a repeat gets its letter."""
    names: dict[str, None] = {}
    for index, cell in enumerate(header.cells):
        name = " ".join(cell.split()) if cell else f"column {column_letters(index)}"
        if name.startswith("^") and name.endswith("$"):
            name = name[1:]  # Polars would take it for a pattern.
        while name in names or name == "*":
            name = f"{name} (column {column_letters(index)})"
        names[name] = None
    return list(names)


def is_unit_row(row: Row, below: list[Row]) -> bool:
    words = [cell.lower() for cell in row.filled if cell.lower() not in MISSING_MARKS]
    units = sum(bool(_UNIT.fullmatch(word)) for word in words)
    if row.figures or not any(each.figures for each in below):
        return False
    return 2 * units > len(words) or set(row.filled) <= {"-", "–"}


def _fullest(rows: list[Row]) -> Row:
    return max(rows, key=lambda row: len(row.filled))


def _names_in(row: Row) -> int:
    return len({cell for cell in row.filled if cell.lower() not in MISSING_MARKS})


def _is_label(row: Row) -> bool:
    return row.filled[0].endswith(":") or row.filled[0].startswith("#")


def ask_for_header(fault: str, grid: Grid) -> InputError:
    return InputError(
        Problem(
            cause=f"{fault}, or set the option header_row.",
            code="no_header",
            option="header_row",
            choices=tuple(str(number) for number in grid.rows.head(10)),
        )
    )
