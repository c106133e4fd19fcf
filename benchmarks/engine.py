"""Time to a 0.5% standard error in VaR 99.9% on the reference book, beside dense NumPy.

    python -m benchmarks.engine [--seeds 200] [--ccruncher BINARY]

Times are CPU seconds on one thread. The error that counts is the scatter over seeds.
"""

import argparse
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import books, ccruncher, dense
from benchmarks.dense import LEVEL, PRECISION
from tailwatch import Portfolio, simulate
from tailwatch.engine.simulator import load_kernel


@dataclass(frozen=True)
class Runs:
    """Means over seeds. With banks, the errors are the worst bank's."""

    seconds: float
    draws: float
    var: float
    stated: float
    scatter: float

    @property
    def charged(self) -> float:
        """The time, paying for any scatter above the error asked for."""
        return self.seconds * max(self.scatter / PRECISION, 1) ** 2

    def __str__(self) -> str:
        return (
            f"{self.draws:,.0f} draws, {self.seconds:.3f} s; stated error {self.stated:.2%}, "
            f"scatter {self.scatter:.2%}"
        )


def timed_runs(book: Portfolio, model: Mapping[str, Any], seeds: int, **asked: Any) -> Runs:
    costs, figures = [], []
    for seed in range(seeds):
        started = time.process_time()
        run = simulate(book, model, seed=seed, threads=1, **{"levels": [LEVEL], **asked})
        costs.append([time.process_time() - started, run.draws])
        figures.append([[e.highest.var, e.highest.var_se] for e in (run, *run.banks.values())])
    (seconds, draws), (var, stated) = np.mean(costs, axis=0), np.mean(figures, axis=0).T
    scatter = np.std(figures, axis=0, ddof=1)[:, 0]
    return Runs(seconds, draws, var[0], (stated / var).max(), (scatter / var).max())


def two_threads(book: Portfolio, model: Mapping[str, Any], draws: int) -> float:
    """How many times as fast as one, by the clock, each at its best of five."""

    def elapsed(threads: int) -> float:
        return simulate(book, model, draws=draws, threads=threads).timing.simulate

    one, two = np.min([[elapsed(1), elapsed(2)] for _ in range(5)], axis=0)
    return float(one / two)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--ccruncher", type=Path, help="the ccruncher-cmd program")
    asked = parser.parse_args()
    book, model = books.reference_book(), books.REFERENCE_MODEL
    load_kernel()
    needed, ours = dense.draws_needed(book, model), timed_runs(book, model, asked.seeds)
    print(f"Tailwatch: {ours} over {asked.seeds} seeds; VaR {ours.var / book.exposure:.3%}")
    rivals = {"Dense NumPy": dense.seconds_per_draw(book, model)}
    if asked.ccruncher:
        rivals["CCruncher"], mean = ccruncher.seconds_per_draw(asked.ccruncher, book)
        print(f"CCruncher's mean loss: {mean / book.exposure:.3%} of exposure")
    for name, per_draw in rivals.items():
        print(
            f"{name}: {book.table.height / per_draw / 1e6:.0f} million loan-draws a second, "
            f"{needed:,.0f} draws needed, {per_draw * needed:,.0f} s; "
            f"Tailwatch is {per_draw * needed / ours.charged:,.0f} times sooner"
        )
    print(f"With the usual two levels: {timed_runs(book, model, 30, levels=[0.99, LEVEL])}")
    print(f"Two threads, 30,000 draws: {two_threads(book, model, 30_000):.2f} times one")


if __name__ == "__main__":
    main()
