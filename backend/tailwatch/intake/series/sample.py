"""A corner of the grid, with what each cell could be."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tailwatch.intake.numbers import looks_like_number
from tailwatch.intake.series.spelling import period_marks
from tailwatch.intake.table import Grid

SAMPLE_ROWS = 200
SAMPLE_COLUMNS = 300
FLAGGED = r"^(.*[0-9]|:) ?((?:[a-df-z][a-z]{0,3}|e[a-z]{0,3})?(?:@[A-Z])?)$"


@dataclass(frozen=True, eq=False)
class Sample:
    """The arrays are `[row, column]`."""

    cells: list[tuple[str | None, ...]]
    filled: NDArray[np.bool_]
    figures: NDArray[np.bool_]
    """Numbers, with or without a flag."""
    marks: NDArray[np.int8]
    """See `period_marks`."""

    @classmethod
    def of(cls, grid: Grid) -> Self:
        corner = grid.cells[:SAMPLE_ROWS, :SAMPLE_COLUMNS]
        cells = corner.rows()
        flat = pl.Series([cell for row in cells for cell in row], dtype=pl.String)
        return cls(
            cells,
            flat.is_not_null().to_numpy().reshape(corner.shape),
            looks_like_number(flat.str.replace(FLAGGED, "$1")).to_numpy().reshape(corner.shape),
            period_marks(flat).reshape(corner.shape),
        )
