"""One column of text cells, as the number and date parsers take it."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

MISSING_MARKS = (
    *("na", "n/a", "n.a.", "n.a", "nan", "nat", "null", "none", "nd", "<na>", "\\n", "missing"),
    *("#n/a", "#na", "#nv", "#saknas!", "saknas", "k.a.", "k. a."),
    *("-", "--", "–", "—", "−", ".", "..", "...", "…", ":", "?"),
)
_ROWS_JUDGED = 10_000


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    text: pl.Series
    """Trimmed, and null where empty."""
    rows: pl.Series
    """Each cell's row in the file."""
    typed: pl.Series | None = None
    """True where the file stored a real number, whose text then has a point and no grouping."""
    comma_separated: bool = False

    def filter(self, keep: pl.Series) -> "Column":
        typed = None if self.typed is None else self.typed.filter(keep)
        return replace(self, text=self.text.filter(keep), rows=self.rows.filter(keep), typed=typed)

    def head(self, count: int) -> "Column":
        typed = None if self.typed is None else self.typed.head(count)
        return replace(self, text=self.text.head(count), rows=self.rows.head(count), typed=typed)


def repeats_often(text: pl.Series) -> bool:
    """Whether the column is long, and is quicker to work on one spelling at a time."""
    return len(text) > _ROWS_JUDGED > 5 * text.head(_ROWS_JUDGED).n_unique()


def any_cell(cells: pl.DataFrame, test: pl.Expr) -> NDArray[np.bool_]:
    """For each row, whether one of its cells passes a test written on `pl.all()`."""
    worth_testing = [
        text
        for text in cells
        if not repeats_often(text) or text.unique().to_frame().select(test.any()).item()
    ]
    if not worth_testing:
        return np.zeros(cells.height, bool)
    found = pl.any_horizontal(test.fill_null(False))
    return pl.DataFrame(worth_testing).select(found).to_series().to_numpy().copy()


def without_missing(text: pl.Series) -> pl.Series:
    """The cells, with the usual marks for a missing value made null."""
    short = text.filter(text.str.len_bytes() <= max(map(len, MISSING_MARKS)))
    marks = short.filter(short.str.to_lowercase().is_in(MISSING_MARKS)).unique()
    return text.set(text.is_in(marks.to_list()).fill_null(False), None) if len(marks) else text
