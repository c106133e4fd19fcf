"""The rows of headings above columns of figures, besides the header itself."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tailwatch.intake.faults import listed
from tailwatch.intake.series.about import About, about_column
from tailwatch.intake.series.body import Cells
from tailwatch.intake.series.sample import Sample
from tailwatch.intake.series.words import is_about_columns, is_unit
from tailwatch.intake.table.grid import column_letters


def heading_rows(body: Sample, period_columns: list[int]) -> int:
    """How many rows under the header describe the columns. An unexplained figure ends them."""
    inside = [column for column in period_columns if column < body.marks.shape[1]]
    for row, cells in enumerate(body.cells):
        period = cells[inside[0]] if inside else None
        if not inside or body.marks[row, inside].any():
            return row
        if not is_about_columns(period or cells[0]) and (
            body.figures[row].any() or any(each.isdigit() for each in period or "")
        ):
            return row
    return 0


def describe_columns(
    columns: Sequence[int],
    period_column: int,
    header: Cells,
    above: Sequence[Cells],
    under: Sequence[Cells],
    notices: list[str],
) -> list[About]:
    """Named by the header, or by all the tiers of headings if it does not tell them apart."""
    key = period_column if period_column < columns[0] else 0
    # Above a header, "Unit:" beside one cell is about the file, unless there is only one column.
    wide = [row for row in above if sum(map(bool, row)) > 2 or len(columns) == 1]
    listing = [row for row in above if row not in wide and row[0] in header[1:]]
    described = [
        about_column(" ".join((header[i] or "").split()), i, [*wide, *under], key) for i in columns
    ]
    for about in described:
        for row in listing:
            if row[0] == about.name:
                stated = about_column(about.name, 0, [row], key)
                about.title, about.unit = stated.title, stated.unit
    tiers = [row for row in above[-2:] if _is_tier(row, columns) and not row[key]]
    tiers += [
        header,
        *(row for row in under if _is_tier(row, columns) and not is_about_columns(row[key])),
    ]
    names = [about.name for about in described]
    alike = len(set(names)) < len(names) or not all(names)
    if len(tiers) > 1:
        spread = [spread_right(tier, columns) for tier in tiers[:-1]] + [
            [tiers[-1][i] for i in columns]
        ]
        for position, parts in enumerate(zip(*spread, strict=True)):
            about, whole = described[position], " / ".join(filter(None, parts))
            title = about.title or whole.replace(" / ", ", ")
            described[position] = replace(about, name=whole if alike else about.name, title=title)
    unnamed = []
    for about, column in zip(described, columns, strict=True):
        if not about.name:
            about.name = f"column {column_letters(column)}"
            unnamed.append(about.name)
    if unnamed:
        notices.append(f"There are figures but no name in {listed(unnamed)}.")
    return described


def spread_right(row: Cells, columns: Sequence[int]) -> list[str | None]:
    """A heading merged over several columns is held by the first of them only."""
    filled = np.maximum.accumulate([i if cell else 0 for i, cell in enumerate(row)])
    return [row[filled[column]] if filled[column] >= columns[0] else None for column in columns]


def _is_tier(row: Cells, columns: Sequence[int]) -> bool:
    cells = [cell for column in columns if (cell := row[column])]
    return bool(cells) and not any(map(is_unit, cells))
