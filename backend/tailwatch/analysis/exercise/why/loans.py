"""An exercise's rows, as the engine's positions and obligors, with their names."""

import numpy as np
import polars as pl

from tailwatch.analysis.exercise.setting import Setting
from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.book import Book
from tailwatch.models.binding import codes
from tailwatch.portfolio import SOURCE_ROW


class Loans:
    def __init__(self, setting: Setting) -> None:
        self.portfolio = portfolio = setting.portfolio
        entries = setting.cases[0].binding.ledger
        self.banks, self.count = setting.banks, entries.given_count
        self.sectors, row_sector = codes(portfolio, "sector")
        self.row_sector = row_sector.astype(np.int32)
        self._sector_names = pl.Series(self.sectors, dtype=pl.Enum(self.sectors))
        self.positions = positions = entries.positions
        self._first_row, self.row_position = entries.first_row, entries.position_of_row
        self.sector = self.row_sector[entries.first_row]
        """(obligors,)"""
        self.row_bank = positions.bank.astype(np.int32)[self.row_position]
        self.row_exposure: Floats = portfolio.table["exposure"].to_numpy()
        self.exposure = sum_by(positions.obligor, positions.exposure)
        self.is_shared = np.bincount(positions.obligor) > 1
        """(obligors,), as is `exposure`."""
        self.shared = np.flatnonzero(self.is_shared)
        """The obligors of several banks."""

    def row_shares(self, book: Book) -> Floats:
        """Each row's share of its position's loss. A model or scenario may have set the LGDs."""
        of_row, own = self.row_position, self.positions
        shares = np.ones(len(of_row))
        rows = np.flatnonzero((np.bincount(of_row) > 1)[of_row])
        of_row, exposure = of_row[rows], self.row_exposure[rows]
        segment = book.obligors.segment[own.obligor]
        is_set = np.isin(segment[of_row], segment[book.positions.loss != own.loss])
        lgd = self.portfolio.table.with_columns(lgd=self.portfolio.lgd)["lgd"].gather(rows)
        part = np.where(is_set, exposure, exposure * lgd.to_numpy())
        whole = sum_by(of_row, part)[of_row]
        shares[rows] = np.divide(part, whole, out=np.zeros(len(part)), where=whole > 0)
        return shares

    def names(self, obligors: Ints) -> pl.DataFrame:
        """`label`; `is_named`, if that is a borrower's name and so needs no bank; and `sector`."""
        table = self.portfolio.table
        given = [each for each in ("borrower", "id") if each in table.columns]
        sector = self._sector_names.gather(self.sector[obligors])
        rows = table[[*given, SOURCE_ROW]][self._first_row[obligors]]
        labels = [pl.col(each) for each in given]
        if not given or rows[given[-1]].has_nulls():
            rows = rows.with_columns(sector=sector, count=self.count[obligors])
            labels.append(_row_label())
        is_named = pl.col("borrower").is_not_null() if "borrower" in given else pl.lit(False)
        return rows.select(label=pl.coalesce(labels), is_named=is_named, sector=sector)


def _row_label() -> pl.Expr:
    count, row = pl.col("count"), pl.format("Row {}", SOURCE_ROW)
    return (
        pl.when(count.is_infinite())
        .then(pl.format("{}: total of {}", row, "sector"))
        .when(count > 1)
        .then(pl.format("{}: pool of {}", row, count.cast(pl.Int64, strict=False)))
        .otherwise(row)
    )
