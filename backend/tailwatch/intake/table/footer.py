"""Tells the notes below a table from its last rows."""

import re

from tailwatch.intake.table.grid import Grid
from tailwatch.intake.table.header import SAMPLE_ROWS, Row, sample_rows

_NOTE_START = re.compile(
    r"(?i)(sources?|notes?|footnotes?|källa|källor|anm|anmärkning|quellen?|hinweis|anmerkung|stand"
    r"|generated|exported|printed|created|rows|records)\b[^:]{0,20}:|[*†©`]|# |\d\) |\(\d+ rows"
)


def notes_below(body: Grid, width: int) -> list[Row]:
    """The trailing rows that are prose. `body` has no empty rows; the header has `width` names."""
    rows = sample_rows(body.slice(max(body.cells.height - SAMPLE_ROWS, 0)))
    start = len(rows)
    while start > 1 and _may_be_note(rows[start - 1], width):
        start -= 1
    # A bare label next to the data may be a row whose other cells are lost, and must be seen.
    for index in range(start, len(rows)):
        row = rows[index]
        may_be_cut = body.ends_mid_line and index == len(rows) - 1
        after_gap = row.number > rows[index - 1].number + 1
        prose = len(row.filled) == 1 and len(row.filled[0].split()) > 2 and not may_be_cut
        if _NOTE_START.match(row.filled[0]) or (width > 1 and (after_gap or prose)):
            return rows[index:]
    return []


def _may_be_note(row: Row, width: int) -> bool:
    first, count = row.filled[0], len(row.filled)
    if _NOTE_START.match(first) or first.endswith(":"):
        return not row.figures or count <= 2 < width
    return not row.figures and (count == 1 or 2 * count < width)
