"""A world turns independent standard normals into a shift for each period and segment."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from tailwatch.engine.arrays import Floats, Ints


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
        moves += self.centre.ravel()
        return moves.reshape(len(z), *self.centre.shape)

    def pull_back(self, gradient: Floats) -> Floats:
        """A gradient by the shifts, (n, periods, segments), as one by z."""
        return gradient.reshape(len(gradient), -1) @ self.loadings.reshape(self.dimension, -1).T


class CurvedWorld(ABC):
    """z is the errors of the model's parameters, if they are drawn, and then the noise."""

    parameters: int
    noise: int
    is_quick = False
    """Whether its shifts cost little more than its linear likeness's."""

    @abstractmethod
    def given(self, errors: Floats, noise: Floats) -> Floats:
        """The shifts. `errors` has a row for each draw of the noise, or one row for them all."""

    @property
    def dimension(self) -> int:
        return self.parameters + self.noise

    def shift(self, z: Floats) -> Floats:
        errors = z[:, : self.parameters] if self.parameters else z[:1, :0]
        return self.given(errors, z[:, self.parameters :])

    @cached_property
    def linear(self) -> LinearWorld:
        return secant(self)


class Padded(CurvedWorld):
    """A world that ignores the parameter errors, and so can share z with one that does not."""

    def __init__(self, world: World, parameters: int) -> None:
        self._world, self.parameters, self.noise = world, parameters, world.dimension

    def given(self, errors: Floats, noise: Floats) -> Floats:
        return self._world.shift(noise)

    @cached_property
    def linear(self) -> LinearWorld:
        inner = linearise(self._world)
        return LinearWorld(
            inner.centre, np.pad(inner.loadings, ((self.parameters, 0), (0, 0), (0, 0)))
        )


class Worlds:
    """Several worlds on the same z. Linear ones mostly share their loadings, and so the work."""

    def __init__(self, worlds: Sequence[World]) -> None:
        self._first, *others = worlds
        self._others = [(each, _difference(each, self._first)) for each in others]

    def shifts(self, z: Floats) -> Iterator[Floats]:
        first = self._first.shift(z)
        yield first
        for number in range(len(self._others)):
            yield self._other(number, z, first)

    def shift(self, number: int, z: Floats) -> Floats:
        """One of `shifts`, to the last bit."""
        first = self._first.shift(z)
        return self._other(number - 1, z, first) if number else first

    def _other(self, number: int, z: Floats, first: Floats) -> Floats:
        world, difference = self._others[number]
        if difference is None:
            return world.shift(z)
        rows, rest = difference
        shift = rest.shift(z[:, rows])
        shift += first
        return shift


def _difference(world: World, base: World) -> tuple[Ints, LinearWorld] | None:
    """The parts of z on which two linear worlds differ, and the difference as a world of those."""
    if not (isinstance(world, LinearWorld) and isinstance(base, LinearWorld)):
        return None
    if world.loadings.shape != base.loadings.shape:
        return None
    apart = world.loadings - base.loadings
    rows = np.union1d(np.flatnonzero(apart.any(axis=(1, 2))), 0)
    return rows, LinearWorld(world.centre - base.centre, apart[rows])


def linearise(world: World) -> LinearWorld:
    """A linear likeness. It only steers and sorts, so it cannot bias a result."""
    if isinstance(world, LinearWorld):
        return world
    return world.linear if isinstance(world, CurvedWorld) else secant(world)


def secant(world: World) -> LinearWorld:
    """At z = 0."""
    steps = np.eye(world.dimension)
    centre = world.shift(np.zeros((1, world.dimension)))[0]
    return LinearWorld(centre, (world.shift(steps) - world.shift(-steps)) / 2)
