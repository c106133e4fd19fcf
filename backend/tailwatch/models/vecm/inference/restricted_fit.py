"""Reduced-rank regression under linear restrictions that all the relations share."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.timeseries.results import ChiSquareTest
from tailwatch.models.var.design import unexplained
from tailwatch.models.vecm.design import Design

_NOTHING = 1e-9


@dataclass(frozen=True, eq=False)
class RestrictedFit:
    test: ChiSquareTest
    beta: Floats
    """Normalised on the first rows that the restrictions leave free."""
    alpha: Floats


class Concentrated:
    """The differences and levels once the short-run terms are regressed out, at unit length."""

    def __init__(self, design: Design, rank: int) -> None:
        sides = [
            unexplained(each, design.short_run) for each in (design.differences, design.levels)
        ]
        self._of_changes, self._of_levels = (np.linalg.norm(each, axis=0) for each in sides)
        self._changes, self._levels = sides[0] / self._of_changes, sides[1] / self._of_levels
        self._rank = rank
        self._unrestricted = _canonical(self._changes, self._levels, rank)[0]

    def fit(self, null: str, on_beta: Floats, on_alpha: Floats) -> RestrictedFit:
        """Under `on_beta @ β = 0` and `on_alpha @ α = 0`. A row that repeats others is ignored."""
        rank = self._rank
        open_beta = _open(on_beta / self._of_levels, rank, "β")
        open_alpha = _open(on_alpha * self._of_changes, rank, "α")
        # The combinations that do not adjust say nothing of β, and are conditioned on.
        given = self._changes @ linalg.null_space(open_alpha.T)
        changes = unexplained(self._changes @ open_alpha, given)
        levels = unexplained(self._levels @ open_beta, given)
        determinant, vectors = _canonical(changes, levels, rank)
        beta = _tidy(open_beta @ vectors)
        alpha = _tidy(open_alpha @ changes.T @ levels @ vectors) * self._of_changes[:, None]
        rows = _leading_rows(beta)
        beta = beta / self._of_levels[:, None]
        leading = beta[rows]
        beta = np.linalg.solve(leading.T, beta.T).T
        beta[rows] = np.eye(rank)
        closed = sum(len(each) - each.shape[1] for each in (open_beta, open_alpha))
        statistic = max(len(changes) * (determinant - self._unrestricted), 0.0)
        test = ChiSquareTest.of(null, statistic, rank * closed)
        return RestrictedFit(test, beta + 0.0, alpha @ leading.T + 0.0)  # No negative zeros.


def _canonical(changes: Floats, levels: Floats, rank: int) -> tuple[float, Floats]:
    """The sum of ln(1 − λ), and the vectors that give orthonormal relations."""
    basis, triangle = np.linalg.qr(levels)
    directions, correlations, _ = np.linalg.svd(basis.T @ np.linalg.qr(changes)[0])
    determinant = float(np.log1p(-(correlations[:rank] ** 2)).sum())
    return determinant, np.asarray(np.linalg.solve(triangle, directions[:, :rank]))


def _open(restrictions: Floats, rank: int, what: str) -> Floats:
    """An orthonormal basis of what the restrictions allow."""
    rows = restrictions / np.linalg.norm(restrictions, axis=1, keepdims=True)
    basis = linalg.null_space(rows, rcond=_NOTHING) if len(rows) else np.eye(rows.shape[1])
    if basis.shape[1] < rank:
        raise InputError(
            f"At rank {rank}, {what} can take at most {len(basis) - rank} restrictions, and "
            f"these are {len(basis) - basis.shape[1]}. Remove some, or fit a lower rank."
        )
    return np.asarray(basis)


def _tidy(matrix: Floats) -> Floats:
    return np.where(np.abs(matrix) < 1e-13 * np.abs(matrix).max(), 0.0, matrix)


def _leading_rows(beta: Floats) -> list[int]:
    rows: list[int] = []
    for row in range(len(beta)):
        if np.linalg.matrix_rank(beta[[*rows, row]], _NOTHING * np.abs(beta).max()) > len(rows):
            rows.append(row)
    return rows
