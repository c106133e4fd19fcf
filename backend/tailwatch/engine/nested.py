"""A whole loss distribution under each of many draws of the parameters."""

import math
from collections.abc import Callable

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.engine.book import Book
from tailwatch.engine.measures import Sample
from tailwatch.engine.run import MAX_BLOCK_WORK, Progress
from tailwatch.engine.severity import Severity
from tailwatch.engine.simulator import (
    PARAMETER_STREAM,
    WITNESS_DRAWS,
    WORLD_STREAM,
    Simulator,
    stream,
)
from tailwatch.engine.tasks import Arrays, Tasks
from tailwatch.engine.world import CurvedWorld, LinearWorld

INNER_BLOCKS = 10
"""Few will do, since their standard errors are averaged over the outer draws."""
MOST_DRAWS_AT_ONCE = 16_384
SUMMARY_VALUES = 100
"""At most, roughly."""


class Nested:
    def __init__(
        self, book: Book, world: CurvedWorld, level: float, severity: Severity | None = None
    ) -> None:
        noise = LinearWorld(world.linear.centre, world.linear.loadings[world.parameters :])
        self._world, self._simulator = world, Simulator(book, noise, level, severity=severity)
        fitting = MAX_BLOCK_WORK / self._simulator.work_per_draw
        self._at_once = int(min(max(fitting, 50), MOST_DRAWS_AT_ONCE))

    def run(
        self,
        summary: Callable[[Sample], Arrays],
        outer: int,
        inner: int,
        *,
        seed: int,
        threads: int,
        progress: Progress,
    ) -> list[Arrays]:
        """The whole book's losses under each parameter vector, each reduced by `summary`."""
        errors = stream(seed, 0, PARAMETER_STREAM).standard_normal((outer, self._world.parameters))

        def one(number: int) -> Arrays:
            return summary(self.loss(errors[number], inner, seed, number))

        def witness() -> Arrays:
            return summary(self.loss(errors[0], WITNESS_DRAWS * INNER_BLOCKS, seed, 0))

        found, work = [], inner * self._simulator.work_per_draw
        for each in Tasks(one, range(outer), work, SUMMARY_VALUES, witness).results(threads):
            found.append(each)
            progress(len(found) / outer)
        return found

    def loss(self, errors: Floats, inner: int, seed: int, number: int) -> Sample:
        simulator = self._simulator.given(errors)
        blocks = max(INNER_BLOCKS, math.ceil(inner / self._at_once))
        sizes = [inner // blocks + (at < inner % blocks) for at in range(blocks)]
        # Each block is stratified by itself, but several share one call of the kernel.
        step, losses, weights = max(self._at_once // sizes[0], 1), [], []
        for first in range(0, blocks, step):
            key = number * blocks + first
            rng = stream(seed, key, WORLD_STREAM)
            drawn = [simulator.sampler.draw(rng, size) for size in sizes[first : first + step]]
            noise, weight = (np.concatenate(each) for each in zip(*drawn, strict=True))
            draws = simulator.block(self._world.given(errors[None], noise), weight, seed, key)
            losses.append(draws.loss[:, :, 0] @ np.ones(simulator.periods))
            weights.append(draws.weight)
        block = np.repeat(np.arange(blocks), sizes)
        return Sample(np.concatenate(losses), np.concatenate(weights), block)
