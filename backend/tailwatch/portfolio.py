"""A checked portfolio, as intake hands it to the models."""

from dataclasses import dataclass, field
from typing import Literal

import polars as pl

AmountUnit = Literal["one", "thousand", "million", "billion"]
DEFAULT_LGD = 0.45
TEXT_COLUMNS = ("id", "borrower", "bank", "sector", "rating")
NUMBER_COLUMNS = ("exposure", "pd", "lgd", "maturity", "count")
OWN_COLUMNS = TEXT_COLUMNS + NUMBER_COLUMNS
SOURCE_ROW = "source_row"
NOT_GIVEN = "(not given)"
"""How an empty bank, sector or rating is labelled wherever rows are grouped."""
NO_PDS = "There are no PDs. Use a rating scale, or a model that gives default or loss rates."


@dataclass(frozen=True, eq=False)
class Portfolio:
    """One row a loan, a pool (`count` = n) or a sector total (`count` = inf).

    `table` always has `source_row` (Int64, the row in the file) and `exposure`. Each other own
    column is there only if the file gave it; further columns are the file's extra ones.

    - Text columns are String, trimmed, and null where empty.
    - `exposure` is the row's total: finite, not negative, never null.
    - `pd` (one year) and `lgd` are fractions in [0, 1], never null.
    - `count` is a whole number from 1, or inf; never null.
    - `maturity` is in years, and may be null.
    - Rows with the same `borrower` have `count` 1 and agree on `pd` and `sector`.
    """

    table: pl.DataFrame
    notices: tuple[str, ...] = ()
    skipped_rows: pl.Series = field(default_factory=lambda: pl.Series(SOURCE_ROW, [], pl.Int64))
    """The file's rows that the user chose to go on without."""
    skipped_exposure: float = 0.0
    unmatched_exposure: float = 0.0
    """Kept in the table, but covered by no rule of the sector map."""

    @property
    def lgd(self) -> pl.Expr:
        return pl.col("lgd") if "lgd" in self.table.columns else pl.lit(DEFAULT_LGD)

    @property
    def exposure(self) -> float:
        return float(self.table["exposure"].to_numpy().sum())

    @property
    def expected_loss(self) -> float | None:
        """Over one year; None for a portfolio without PDs."""
        if "pd" not in self.table.columns:
            return None
        losses = self.table.select(pl.col("exposure") * pl.col("pd") * self.lgd).to_series()
        return float(losses.to_numpy().sum())

    def labels(self, column: str) -> pl.Expr:
        """A text column with no nulls, whether or not the file had it."""
        if column not in self.table.columns:
            return pl.repeat(NOT_GIVEN, pl.len()).alias(column)
        return pl.col(column).cast(pl.String).fill_null(NOT_GIVEN)
