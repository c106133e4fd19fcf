"""A table's cells as they are printed: rounded to what their errors support."""

import math
from dataclasses import dataclass, replace

from tailwatch.analysis.results import Figure
from tailwatch.formatting import exact
from tailwatch.reports.sections import Cell, ColumnKind, ReportColumn, ReportTable

MOST_DIGITS = 4
"""Of a column's largest number. More would say more than any model knows."""
MOST_DECIMALS = 8


@dataclass(frozen=True)
class Printed:
    text: str
    error: str = ""
    padding: str = ""
    """Not seen: it lines the decimal point up with the others in its column."""


def printed(table: ReportTable) -> list[list[Printed]]:
    places = [decimals([row[at] for row in table.rows]) for at in range(len(table.columns))]
    return [
        [
            _cell(cell, column.kind, own)
            for cell, column, own in zip(row, table.columns, places, strict=True)
        ]
        for row in table.rows
    ]


def laid_out(table: ReportTable) -> tuple[list[ReportColumn], list[list[Printed]]]:
    """For paper: a bound such as "under 0.1%" stands in for the chance that it follows."""
    columns, cells = list[ReportColumn](), list[list[Printed]]()
    for column, own in zip(table.columns, zip(*printed(table), strict=True), strict=False):
        if column.header == "or" and columns and columns[-1].kind == "estimate":
            bounds = (Printed(e.text.replace("under", "<").rstrip("%")) for e in own)
            cells[-1] = [b if b.text else a for a, b in zip(cells[-1], bounds, strict=True)]
        else:
            columns.append(column)
            cells.append(list(own))
    cells = [e if c.kind == "text" else _padded(e) for c, e in zip(columns, cells, strict=True)]
    return columns, [list(row) for row in zip(*cells, strict=True)]


def _padded(cells: list[Printed]) -> list[Printed]:
    ends = ["".join(each.text.partition(".")[1:]) for each in cells]
    longest = max(ends, key=len)
    return [replace(e, padding=longest[len(end) :]) for e, end in zip(cells, ends, strict=True)]


def decimals(cells: list[Cell]) -> int:
    """What a column's numbers share."""
    values = [each.value if isinstance(each, Figure) else each for each in cells]
    numbers = [each for each in values if isinstance(each, int | float)]
    if all(each == round(each) for each in numbers):
        return 0
    return max(0, place(max(map(abs, numbers)), MOST_DIGITS))


def place(value: float, digits: int) -> int:
    """The decimals that show so many digits. Negative for tens, hundreds and so on."""
    return min(digits - 1 - math.floor(math.log10(abs(value))), MOST_DECIMALS) if value else 0


def roughly(value: float, se: float = 0.0) -> str:
    """For a sentence: three digits, or as far as the error's first."""
    at = min(place(value, 3), place(se, 1)) if se else place(value, 3)
    return _rounded(value, max(at, place(value, 1)))


def _cell(cell: Cell, kind: ColumnKind, shared: int) -> Printed:
    if cell is None or isinstance(cell, str):
        return Printed(cell or "")
    if kind == "p" and not isinstance(cell, Figure):
        return Printed("< 0.001" if cell < 0.001 else f"{cell:.3f}")
    if kind == "number" and not isinstance(cell, Figure):
        return Printed(exact(cell, MOST_DIGITS))
    value, se = (cell.value, cell.se) if isinstance(cell, Figure) else (cell, 0.0)
    # A small number keeps two digits, so that it is not taken for none.
    at = max(shared, min(place(value, 2), shared + 3)) if value != round(value) else shared
    at = min(at, place(se, 1)) if se else at
    text, error = _rounded(value, at), _rounded(se, at)
    sign = "+" if kind == "difference" and round(value, at) > 0 else ""
    return Printed(sign + text, error if round(se, at) else "")


def _rounded(value: float, at: int) -> str:
    return f"{round(value, at) + 0.0:,.{max(at, 0)}f}".replace("-", "−")
