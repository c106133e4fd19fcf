"""The rows of one outcome, and the few points that stand for them in a cell's integral.

Within a cell, rows differ only by their index. A smooth function of the index is found from its
values on a fine grid by interpolation, so a sum over thousands of rows equals a weighted sum over
some dozens of grid points. The quadrature then costs nothing for each row, whatever the link.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.links import Link

GRID_STEP = {Link.CLOGLOG: 1 / 8, Link.LOGIT: 1 / 8, Link.PROBIT: 1 / 32}
"""With six neighbours, a survivor's log-probability is then right to about 2e-8 of itself."""
_NO_RISK = {Link.CLOGLOG: -60.0, Link.LOGIT: -60.0, Link.PROBIT: -20.0}
_NEIGHBOURS = np.arange(-2, 4)
_LAGRANGE = np.linalg.inv(np.vander(_NEIGHBOURS, increasing=True))
_FEWEST_ROWS_FOR_GRID = 2000
CHUNK = 2048


@dataclass(frozen=True, eq=False)
class Outcomes:
    """The defaults or the survivals, sorted by cell."""

    defaulted: bool
    matrix: Floats
    count: Floats
    cell: Ints
    offset: Floats | float = 0.0

    def index(self, beta: Floats) -> Floats:
        return self.matrix @ beta + self.offset

    @cached_property
    def starts(self) -> Ints:
        """The first row of each cell that has any."""
        return np.flatnonzero(np.diff(self.cell, prepend=-1))

    def gram(self, weights: Floats) -> Floats:
        """X' diag(weights) X, in pieces that stay in the processor's cache."""
        total = np.zeros((self.matrix.shape[1],) * 2)
        for start in range(0, len(weights), CHUNK):
            piece = self.matrix[start : start + CHUNK]
            total += piece.T @ (piece * weights[start : start + CHUNK, None])
        return total


@dataclass(frozen=True, eq=False)
class Points:
    outcomes: Outcomes
    index: Floats
    cell: Ints
    shares: Any
    """Sparse (points, rows): how each row's count is shared among the points."""
    cells: int

    @cached_property
    def count(self) -> Floats:
        return np.asarray(self.shares @ np.ones(self.shares.shape[1]))

    @cached_property
    def _bounds(self) -> Ints:
        return np.searchsorted(self.cell, np.arange(self.cells + 1))

    @cached_property
    def _summing(self) -> Any:
        size = len(self.cell)
        return sparse.csr_array((self.count, np.arange(size), self._bounds), (self.cells, size))

    def by_cell(self, values: Floats) -> Floats:
        """(points, ...) -> (cells, ...): the sum over each cell's loans."""
        return np.asarray(self._summing @ values)

    def add_products(self, total: Floats, values: Floats, moments: Floats) -> None:
        """total[cell] += values' moments, for (points, nodes) and (points, coefficients)."""
        bounds = self._bounds.tolist()
        for cell in np.flatnonzero(np.diff(self._bounds)).tolist():
            inside = slice(bounds[cell], bounds[cell + 1])
            total[cell] += values[inside].T @ moments[inside]


def points_of(outcomes: Outcomes, index: Floats, link: Link, cells: int) -> Points:
    """Grid points where they save work, and otherwise the rows themselves."""
    rows = len(index)
    if not outcomes.defaulted and rows >= _FEWEST_ROWS_FOR_GRID:
        place = np.maximum(index, _NO_RISK[link]) / GRID_STEP[link]
        below = np.floor(place).astype(np.int64)
        lowest = np.minimum.reduceat(below, outcomes.starts)
        sizes = np.maximum.reduceat(below, outcomes.starts) - lowest + len(_NEIGHBOURS)
        if (total := int(sizes.sum())) < rows:
            origin = np.cumsum(sizes) - sizes - lowest - _NEIGHBOURS[0]
            own = below + np.repeat(origin, np.diff(outcomes.starts, append=rows))
            targets = own.astype(np.int32)[:, None] + _NEIGHBOURS.astype(np.int32)
            weights = _interpolation_weights(place - below, outcomes.count)
            ends = np.arange(0, weights.size + 1, len(_NEIGHBOURS), dtype=np.int32)
            shares = sparse.csc_array((weights.ravel(), targets.ravel(), ends), (total, rows))
            grid = (np.arange(total) - np.repeat(origin, sizes)) * GRID_STEP[link]
            cell = np.repeat(outcomes.cell[outcomes.starts], sizes)
            return Points(outcomes, grid, cell, shares, cells)
    shares = sparse.csc_array((outcomes.count, np.arange(rows), np.arange(rows + 1)), (rows, rows))
    return Points(outcomes, index, outcomes.cell, shares, cells)


def _interpolation_weights(fraction: Floats, count: Floats) -> Floats:
    weights = np.empty((len(fraction), len(_NEIGHBOURS)))
    for start in range(0, len(fraction), CHUNK):
        inside = slice(start, start + CHUNK)
        powers = [count[inside]]
        for _ in _NEIGHBOURS[1:]:
            powers.append(powers[-1] * fraction[inside])
        np.matmul(np.array(powers).T, _LAGRANGE, out=weights[inside])
    return weights
