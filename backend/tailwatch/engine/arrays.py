"""The array types that the engine passes around, and grouping by them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer]


def sum_by(group: Ints, values: Floats, groups: int = 0) -> Floats:
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def groups_of(keys: Sequence[Ints]) -> tuple[Ints, Ints]:
    """Each row's group, numbered in the order of the keys; and the first row of each group."""
    cell, cells = np.zeros(len(keys[0]), np.int64), 1
    for key in keys:
        low = int(key.min())
        span = int(key.max()) - low + 1
        cell *= span
        cell += key
        cell -= low
        if (cells := cells * span) > 8 * len(cell):
            occurring, cell = np.unique(cell, return_inverse=True)
            cells = len(occurring)
    group = (np.cumsum(np.bincount(cell) > 0) - 1)[cell]
    first = np.full(group.max() + 1, len(group))
    np.minimum.at(first, group, np.arange(len(group)))
    return group, first
