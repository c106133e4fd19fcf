"""A world turns independent standard normals into a shift for each period and segment."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from tailwatch.engine.arrays import Floats


class World(Protocol):
    @property
    def dimension(self) -> int:
        """The number of normals in one state of the world; at least 1."""

    def shift(self, z: Floats) -> Floats:
        """(draws, dimension) -> (draws, periods, segments). Called from several threads."""


@dataclass(frozen=True, eq=False)
class LinearWorld:
    """shift = centre + z · loadings"""

    centre: Floats
    """(periods, segments)"""
    loadings: Floats
    """(dimension, periods, segments)"""

    @property
    def dimension(self) -> int:
        return len(self.loadings)

    @property
    def periods(self) -> int:
        return int(self.centre.shape[0])

    @property
    def segments(self) -> int:
        return int(self.centre.shape[1])

    @cached_property
    def spread(self) -> Floats:
        """(periods, segments): each shift's standard deviation."""
        return np.asarray(np.sqrt(np.square(self.loadings).sum(axis=0)))

    def shift(self, z: Floats) -> Floats:
        moves = z @ self.loadings.reshape(self.dimension, -1)
        return self.centre + moves.reshape(len(z), *self.centre.shape)

    def pull_back(self, gradient: Floats) -> Floats:
        """A gradient by the shifts, (n, periods, segments), as one by z."""
        return gradient.reshape(len(gradient), -1) @ self.loadings.reshape(self.dimension, -1).T


def linearise(world: World) -> LinearWorld:
    """The world's secant at z = 0. It only steers and sorts, so it cannot bias a result."""
    if isinstance(world, LinearWorld):
        return world
    steps = np.eye(world.dimension)
    centre = world.shift(np.zeros((1, world.dimension)))[0]
    return LinearWorld(centre, (world.shift(steps) - world.shift(-steps)) / 2)
