"""A file's cells as text, before anything is known about what they mean."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

import polars as pl
from pydantic import BaseModel, ConfigDict

from tailwatch.intake.column import Column

Progress = Callable[[float], None]
"""Called with the share done, from 0 to 1. It may raise, to cancel."""
KnownHeader = Callable[[str], bool]
"""Whether a cell is a column name that the caller expects. It helps find the sheet and header."""

PADDING = " \t\n\r\f\v\0\x1a\xa0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


class Detected(BaseModel):
    """How the file was read, whether worked out or set by an option."""

    model_config = ConfigDict(frozen=True)

    format: Literal["csv", "xlsx", "xls", "ods", "parquet", "rows"]
    compression: Literal["gzip", "zip"] | None = None
    member: str | None = None
    members: tuple[str, ...] = ()
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    header_row: int | None = None


@dataclass(frozen=True, eq=False)
class Grid:
    """Every row of the file, empty ones included, from row 1 and column A.

    A real date is written 2024-01-31, with the time unless it is midnight. A real number is
    written with a point, a whole one without; one formatted as per cent is written 1.5%.
    """

    cells: pl.DataFrame
    """String columns named "0", "1", ...; trimmed, and null where empty."""
    rows: pl.Series
    """Each row's number, as a spreadsheet would show it."""
    detected: Detected
    typed: dict[str, pl.Series] = field(default_factory=dict)
    """For columns that hold real numbers, which cells those are."""
    widths: pl.Series | None = None
    """How many cells each row of a text file had."""
    notices: tuple[str, ...] = ()
    complete: bool = True
    """False if only the first rows were read and there are more."""
    ends_mid_line: bool = False

    def column(self, index: int, name: str | None = None) -> Column:
        key = self.cells.columns[index]
        name = name or column_letters(int(key))
        text = self.cells[key].alias(name)
        return Column(name, text, self.rows, self.typed.get(key), self.detected.separator == ",")

    def slice(self, start: int, length: int | None = None) -> "Grid":
        return replace(
            self,
            cells=self.cells.slice(start, length),
            rows=self.rows.slice(start, length),
            typed={key: mask.slice(start, length) for key, mask in self.typed.items()},
            widths=None if self.widths is None else self.widths.slice(start, length),
        )

    def filter(self, keep: pl.Series) -> "Grid":
        if keep.all():
            return self
        # A slice shares memory where a filter would copy, and mostly only the ends are dropped.
        first, count = int(keep.arg_max() or 0), int(keep.sum())
        if keep.slice(first, count).all():
            return self.slice(first, count)
        return replace(
            self,
            cells=self.cells.filter(keep),
            rows=self.rows.filter(keep),
            typed={key: mask.filter(keep) for key, mask in self.typed.items()},
            widths=None if self.widths is None else self.widths.filter(keep),
        )

    def filled(self) -> pl.Series:
        """Whether each row holds anything."""
        return self.cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series()


def tidy(cells: pl.DataFrame, *, composed: bool = False, trimmed: bool = False) -> pl.DataFrame:
    """Trim, make empty cells null, and give each accented letter one spelling.

    The flags skip a step, which costs more than the read itself, where it would change nothing.
    """
    text = pl.all() if composed else pl.all().str.normalize("NFC")
    return cells.select((text if trimmed else text.str.strip_chars(PADDING)).replace("", None))


def row_numbers(count: int) -> pl.Series:
    return pl.int_range(1, count + 1, dtype=pl.Int64, eager=True).alias("row")


def column_letters(index: int) -> str:
    """0 is A and 26 is AA."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
