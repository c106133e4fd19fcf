"""Lays contributions out as the tables that `query` reads.

`groups` and `borrowers` say what each row is. For scenario n, `groups_n` and `borrowers_n` hold
those rows' figures. A row without a bank is a sum over banks.
"""

from collections.abc import Sequence

import numpy as np
import polars as pl
from scipy import sparse

from tailwatch.analysis.exercise.why.breakdowns import Breakdown
from tailwatch.analysis.exercise.why.loans import Loans
from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.book import Book
from tailwatch.engine.contributions import Contributions, Parts

MEASURES = ("expected_loss", "es", "var", "own_es", "own_var")


class Tables:
    def __init__(self, loans: Loans, breakdowns: Sequence[Breakdown]) -> None:
        self._loans, positions = loans, loans.positions
        self._bank = pl.Series("bank", [*loans.banks, None], dtype=pl.Enum(loans.banks))
        self._cells = [_Cells(loans, each) for each in breakdowns]
        is_shared = loans.lenders > 1
        shared, held = np.flatnonzero(is_shared), np.flatnonzero(is_shared[positions.obligor])
        place = np.searchsorted(shared, positions.obligor[held])
        shares = _matrix(np.ones(len(held)), place, held, (len(shared), len(positions.loss)))
        self._borrowers = [Parts(None, positions.bank), Parts(shares, np.zeros_like(shared))]

        bank = np.append(positions.bank, np.full(len(shared), len(loans.banks)))
        borrowers = loans.names(np.append(positions.obligor, shared)).with_columns(
            bank=self._bank.gather(bank),
            exposure=np.append(positions.exposure, loans.exposure[shared]),
            in_system=np.append(~is_shared[positions.obligor], np.ones(len(shared), bool)),
        )
        groups = pl.concat([each.frame(self._bank) for each in self._cells])
        self.all = {"groups": groups, "borrowers": borrowers}

    def parts(self, book: Book) -> list[Parts]:
        shares = self._loans.row_shares(book)
        return [*self._borrowers, *(each.parts(shares) for each in self._cells)]

    def add(self, scenario: int, found: Sequence[Contributions]) -> None:
        """`found` follows `parts`."""
        for name, some in ("borrowers", found[:2]), ("groups", found[2:]):
            columns = {}
            for at, measure in enumerate(MEASURES):
                columns[measure] = np.concatenate([each.value[:, at] for each in some])
                columns[f"{measure}_se"] = np.concatenate([each.se[:, at] for each in some])
            self.all[f"{name}_{scenario}"] = pl.DataFrame(columns)


class _Cells:
    """The pairs of bank and label that occur, and then the labels."""

    def __init__(self, loans: Loans, breakdown: Breakdown) -> None:
        self._loans, self._breakdown, labels = loans, breakdown, len(breakdown.labels)
        cell = loans.row_bank * labels + breakdown.of_row
        occurs = np.bincount(cell) > 0
        self._of_row = (np.cumsum(occurs) - 1).astype(np.int32)[cell]
        self._bank, self._label = np.divmod(np.flatnonzero(occurs), labels)
        self._used, place = np.unique(self._label, return_inverse=True)
        shape = len(self._used), len(place)
        self._subtotals = _matrix(np.ones(len(place)), place, np.arange(len(place)), shape)

    def parts(self, row_shares: Floats) -> Parts:
        shape = len(self._bank), len(self._loans.positions.loss)
        shares = _matrix(row_shares, self._of_row, self._loans.row_position, shape)
        return Parts(shares, np.append(self._bank, np.zeros_like(self._used)), self._subtotals)

    def frame(self, banks: pl.Series) -> pl.DataFrame:
        exposure = sum_by(self._of_row, self._loans.row_exposure)
        nobody = np.full(len(self._used), len(banks) - 1)
        columns = {
            "label": pl.Series(self._breakdown.labels).gather(np.append(self._label, self._used)),
            "bank": banks.gather(np.append(self._bank, nobody)),
            "exposure": np.append(exposure, self._subtotals @ exposure),
        }
        return pl.DataFrame(columns).with_columns(column=pl.lit(self._breakdown.column))


def _matrix(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csc_array:
    return sparse.csc_array((values, (rows.astype(np.int32), columns.astype(np.int32))), shape)
