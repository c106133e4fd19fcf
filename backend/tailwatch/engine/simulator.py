"""A book and a world made ready to draw from, one independent block at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from tailwatch.engine import kernel
from tailwatch.engine.arrays import Floats, Ints
from tailwatch.engine.book import Book, Obligors, Positions
from tailwatch.engine.large_names import find_large_names
from tailwatch.engine.layout import lay_out, work_per_draw
from tailwatch.engine.links import Link
from tailwatch.engine.measures import Sample
from tailwatch.engine.sketch import sketch
from tailwatch.engine.steering import steer
from tailwatch.engine.world import LinearWorld, World, linearise

WORLD_STREAM, DEFAULT_STREAM = 0, 1
"""Apart, so that runs with one seed and sampler see the same worlds whatever defaults in them."""


@dataclass(frozen=True, eq=False)
class Draws:
    """Column 0 is the whole book. With several banks, bank b is column 1 + b."""

    loss: Floats
    """(draws, periods, columns)"""
    default_rate: Floats
    """(draws, periods, columns)"""
    weight: Floats
    block: Ints

    @staticmethod
    def join(parts: Sequence["Draws"]) -> "Draws":
        return Draws(
            np.concatenate([part.loss for part in parts]),
            np.concatenate([part.default_rate for part in parts]),
            np.concatenate([part.weight for part in parts]),
            np.concatenate([part.block for part in parts]),
        )


@dataclass(frozen=True, eq=False)
class Known:
    """What needs no simulation, for each column of the draws."""

    floor: Floats
    """What is lost for certain."""
    mean: Floats | None

    def sample(self, values: Floats, draws: Draws, column: int) -> Sample:
        return Sample(
            values[:, :, column].sum(axis=1),
            draws.weight,
            draws.block,
            floor=float(self.floor[column]),
            exact_mean=None if self.mean is None else float(self.mean[column]),
        )


class Simulator:
    def __init__(self, book: Book, world: World, level: float) -> None:
        """Draws are concentrated around the quantile at `level`."""
        linear = linearise(world)
        segment = book.obligors.segment
        if segment.min() < 0 or segment.max() >= linear.segments:
            raise ValueError("an obligor's segment is not in the world")
        radius = max(float(special.ndtri(level)), 1.0)
        picture = sketch(book, linear, radius)
        self._world = world
        self._shape = linear.centre.shape
        self._sampler = steer(picture, radius)
        self._large_names = find_large_names(book, picture)
        self._layout = lay_out(book, linear, self._large_names.members)

        self.periods = linear.periods
        self.columns = 1 if book.banks == 1 else 1 + book.banks
        self.work_per_draw = work_per_draw(self._layout, linear) + self.periods * self.columns
        self.rarest_share = float(
            np.concatenate([self._sampler.shares, self._large_names.forced_share]).min()
        )
        """The smallest share of the draws that is aimed at one cause of tail loss."""

        columns, pd = slice(self.columns), book.obligors.horizon_pd
        certain = (book.obligors.intercept == np.inf).astype(np.float64)
        self._total_weight = np.maximum(book.weight_given(np.ones(book.size))[columns], 1e-300)
        self._known_loss = Known(
            book.loss_given(certain)[columns], None if pd is None else book.loss_given(pd)[columns]
        )
        self._known_default_rate = Known(
            book.weight_given(certain)[columns] / self._total_weight,
            None if pd is None else book.weight_given(pd)[columns] / self._total_weight,
        )

    def block(self, seed: int, number: int, draws: int) -> Draws:
        """Depends on its arguments alone, so any thread or machine may compute it."""
        z, weight = self._sampler.draw(_stream(seed, number, WORLD_STREAM), draws)
        shift = np.require(self._world.shift(z), np.float64, ["C", "W"])
        if shift.shape != (draws, *self._shape) or not np.isfinite(shift).all():
            raise ValueError("the world gave shifts of the wrong shape, or not finite")
        rng = _stream(seed, number, DEFAULT_STREAM)
        large_name_period, weight_factor = self._large_names.draw(rng, shift)
        loss, rate = np.zeros((2, draws, self.periods, self.columns))
        kernel.simulate_block(self._layout, shift, large_name_period, rng, loss, rate)
        rate /= self._total_weight
        loss[:, 0] += self._known_loss.floor
        rate[:, 0] += self._known_default_rate.floor
        return Draws(loss, rate, weight * weight_factor, np.full(draws, number))

    def loss(self, draws: Draws, column: int = 0) -> Sample:
        """Over the whole horizon."""
        return self._known_loss.sample(draws.loss, draws, column)

    def default_rate(self, draws: Draws, column: int = 0) -> Sample:
        """Over the whole horizon."""
        return self._known_default_rate.sample(draws.default_rate, draws, column)


def _stream(seed: int, block: int, purpose: int) -> np.random.Generator:
    sequence = np.random.SeedSequence(seed, spawn_key=(block, purpose))
    return np.random.Generator(np.random.SFC64(sequence))


@cache
def load_kernel() -> None:
    """Compile the kernel, or read it from disk, now rather than inside someone's timed run."""
    one, first = np.ones(1), np.zeros(1, np.int64)
    book = Book(Obligors(Link.PROBIT, -one, one, first, one), Positions(first, first, one, one))
    Simulator(book, LinearWorld(np.zeros((1, 1)), np.ones((1, 1, 1))), 0.99).block(0, 0, 2)
