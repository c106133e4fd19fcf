"""What a model of loans is fitted on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Ints
from tailwatch.series import Series


@dataclass(frozen=True, eq=False)
class HistoryData:
    table: pl.DataFrame
    """Typed columns, as the history reader gives them."""
    series: Mapping[str, Series] = field(default_factory=dict)
    """By name, for macro terms."""
    rows: pl.Series | None = None
    """Each row's number in the file. Left out, a header and then the rows."""
    file: str | None = None

    @property
    def row_numbers(self) -> Ints:
        return np.arange(self.table.height) + 2 if self.rows is None else self.rows.to_numpy()
