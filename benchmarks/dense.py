"""The baseline: one random number for each loan in each draw, as fast as plain NumPy goes."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from tailwatch import FactorModel, Portfolio, simulate
from tailwatch.analysis.results import LossFigures
from tailwatch.engine.run import one_blas_thread

LEVEL, PRECISION = 0.999, 0.005
AROUND_LEVEL = [1 - 1.25 * (1 - LEVEL), LEVEL, 1 - 0.8 * (1 - LEVEL)]
BATCH = 20


def seconds_per_draw(book: Portfolio, model: Mapping[str, Any], batches: int = 50) -> float:
    """The fastest batch of float32 normals, 20 draws by all loans, with a loss for each bank."""
    bound = FactorModel(**model).bind(book)
    obligors, positions = bound.book.obligors, bound.book.positions
    order = np.argsort(obligors.segment, kind="stable")  # A sector's loans are then one slice.
    bounds = np.append(0, np.cumsum(np.bincount(obligors.segment)))
    slope, threshold = obligors.slope[order][bounds[:-1]], obligors.intercept[order].astype("f4")
    loss = np.zeros((len(order), bound.book.banks), np.float32)
    loss[positions.obligor, positions.bank] = positions.loss
    loss = loss[order].squeeze()
    rng, own = np.random.default_rng(1), np.empty((BATCH, len(order)), np.float32)
    fastest = np.inf
    with one_blas_thread():
        for _ in range(batches):
            started = time.process_time()
            moves = bound.world.shift(rng.standard_normal((BATCH, bound.world.dimension)))[:, 0]
            rng.standard_normal(out=own, dtype=np.float32)
            for number, move in enumerate((moves * slope).astype(np.float32).T):
                own[:, bounds[number] : bounds[number + 1]] += move[:, None]
            (own < threshold).astype(np.float32) @ loss
            fastest = min(fastest, time.process_time() - started)
    return fastest / BATCH


def draws_needed(book: Portfolio, model: Mapping[str, Any], draws: int = 100_000) -> float:
    """For the whole book, or for the neediest bank. The density is from a long run."""
    result = simulate(book, model, levels=AROUND_LEVEL, draws=draws)
    return max(map(_draws_needed, [result, *result.banks.values()]))


def _draws_needed(figures: LossFigures) -> float:
    """A plain quantile's variance is p (1 - p) / (n f²)."""
    (low, var, high), tail = figures.levels, 1 - LEVEL
    density = tail * np.log(1.25 / 0.8) / (high.var - low.var)
    return float(tail * LEVEL / (density * PRECISION * var.var) ** 2)
