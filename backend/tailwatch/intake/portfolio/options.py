"""How to read a bank's tape. The same JSON serves REST, the command line and a saved mapping."""

from datetime import date
from typing import Literal

from pydantic import Field, field_validator

from tailwatch.intake.portfolio.rating_scale import RatingScale
from tailwatch.intake.portfolio.sector_map import SectorMap
from tailwatch.intake.table import TableOptions
from tailwatch.portfolio import OWN_COLUMNS
from tailwatch.spec import Spec, suggest

RateUnit = Literal["fraction", "percent", "per-mille", "basis-points"]
TimeUnit = Literal["years", "months"]


class Units(Spec):
    """The unit of cells that do not carry their own. Left out, it is decided on evidence."""

    pd: RateUnit | None = None
    lgd: RateUnit | None = None
    maturity: TimeUnit | None = None


class PortfolioOptions(TableOptions):
    columns: dict[str, str | None] = Field(default_factory=dict)
    """Our name for a column to its header in the file; null or "" for "not in this file"."""
    units: Units = Units()
    rating_scale: RatingScale | None = None
    """Gives a PD to every row that has none."""
    sector_map: SectorMap | None = None
    """Turns the sector column's industry codes into sectors."""
    sector_code_digits: int | None = Field(default=None, ge=0, le=10)
    """Restores leading zeros: industry codes are padded to this length. 0 pads nothing."""
    as_of: date | None = None
    """The day from which maturities given as dates are counted."""
    skip_bad_rows: bool = False
    """Go on without the rows that have problems."""

    @field_validator("columns")
    @classmethod
    def _own_names(cls, columns: dict[str, str | None]) -> dict[str, str | None]:
        for name in columns:
            if name not in OWN_COLUMNS:
                raise ValueError(f'unknown column "{name}"; {suggest(name, OWN_COLUMNS)}')
        return {name: header or None for name, header in columns.items()}
