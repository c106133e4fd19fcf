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
from tailwatch.engine.arrays import Floats, Ints, groups_of, sum_by
from tailwatch.engine.book import Book
from tailwatch.engine.contributions import Contributions, Parts, summing

MEASURES = ("expected_loss", "es", "var", "own_es", "own_var")


class Tables:
    def __init__(self, loans: Loans, breakdowns: Sequence[Breakdown]) -> None:
        self._loans, positions = loans, loans.positions
        self._banks = pl.Series("bank", [*loans.banks, None], dtype=pl.Enum(loans.banks))
        self._groups = _Groups(loans, breakdowns, self._banks)
        shared, held = loans.shared, np.flatnonzero(loans.is_shared[positions.obligor])
        place = np.searchsorted(shared, positions.obligor[held])
        self._shared = Parts(place, held, np.ones(len(held)), np.zeros_like(shared))
        self._figures: dict[str, pl.DataFrame] = {}

    def parts(self, book: Book) -> list[Parts]:
        return [self._shared, self._groups.parts(book)]

    def add(self, scenario: int, found: Sequence[Contributions]) -> None:
        """`found` has the positions', and then follows `parts`."""
        for name, some in ("borrowers", found[:2]), ("groups", found[2:]):
            frames = [_figures(each) for each in some]
            self._figures[f"{name}_{scenario}"] = pl.concat(frames, rechunk=False)

    def all(self) -> dict[str, pl.DataFrame]:
        return {"groups": self._groups.frame, "borrowers": self._borrowers(), **self._figures}

    def _borrowers(self) -> pl.DataFrame:
        loans, positions, shared = self._loans, self._loans.positions, self._loans.shared
        bank = np.append(positions.bank, np.full(len(shared), len(loans.banks)))
        return loans.names(np.append(positions.obligor, shared)).with_columns(
            bank=self._banks.gather(bank),
            exposure=np.append(positions.exposure, loans.exposure[shared]),
            in_system=np.append(~loans.is_shared[positions.obligor], np.ones(len(shared), bool)),
        )


def _figures(found: Contributions) -> pl.DataFrame:
    """It shares their memory."""
    columns: dict[str, Floats] = {}
    for measure, value, se in zip(MEASURES, found.value, found.se, strict=True):
        columns |= {measure: value, f"{measure}_se": se}
    return pl.DataFrame(columns)


class _Groups:
    """For each breakdown, the pairs of bank and label that occur, and then the labels.

    Rows that are alike in every breakdown are one piece, so a long book is added up only once.
    One breakdown must be by bank.
    """

    def __init__(self, loans: Loans, breakdowns: Sequence[Breakdown], banks: pl.Series) -> None:
        self._loans = loans
        piece, row = groups_of([each.of_row for each in breakdowns])
        self._piece = piece.astype(np.int32)
        bank, to_pairs, to_groups, frames, owners = loans.row_bank[row], [], [], [], []
        for each in breakdowns:
            label = each.of_row[row]
            pair, piece = groups_of([bank, label])
            used, of_pair = np.unique(label[piece], return_inverse=True)
            to_pairs.append(_gathering(pair))
            to_groups.append(sparse.vstack([sparse.eye_array(len(piece)), _gathering(of_pair)]))
            owners.append(np.append(bank[piece], np.full(len(used), len(loans.banks))))
            labels = pl.Series("label", each.labels).gather(np.append(label[piece], used))
            frames.append(labels.to_frame().with_columns(column=pl.lit(each.column)))
        self._sums = sparse.vstack(to_pairs, format="csc"), sparse.block_diag(to_groups, "csc")
        owner = np.concatenate(owners)
        self._bank = owner % len(loans.banks)
        exposure = self._sums[1] @ (self._sums[0] @ sum_by(self._piece, loans.row_exposure))
        self.frame = pl.concat(frames).with_columns(bank=banks.gather(owner), exposure=exposure)

    def parts(self, book: Book) -> Parts:
        position, share = self._loans.row_position, self._loans.row_shares(book)
        return Parts(self._piece, position, share, self._bank, self._sums)


def _gathering(group: Ints) -> sparse.csc_array:
    size = len(group)
    return summing(group, np.arange(size), np.ones(size), (int(group.max()) + 1, size))
