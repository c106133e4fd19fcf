"""Where a table comes from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

Rows = Sequence[Mapping[str, Any]]


@dataclass(frozen=True, eq=False)
class Source:
    """A file on disk. `name` is what messages call it; the format is told from the content."""

    path: Path | None
    name: str = ""
    data: pl.DataFrame | Rows | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.path is not None:
            object.__setattr__(self, "path", Path(self.path))
            object.__setattr__(self, "name", self.name or Path(self.path).name)

    @classmethod
    def from_rows(cls, rows: Rows, name: str = "rows") -> "Source":
        """JSON objects, one a row. The keys count as row 1, so the first object is row 2."""
        return cls(None, name, rows)

    @classmethod
    def from_frame(cls, frame: pl.DataFrame, name: str = "data frame") -> "Source":
        return cls(None, name, frame)
