"""Time to a 0.5% standard error in VaR 99.9% on books unlike the reference one.

    python -m benchmarks.other_books [--seeds 40] [NAME ...]

Times are CPU seconds on one thread. `benchmarks.stress` has the book of 12 quarters.
"""

import argparse
import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
import polars as pl

from benchmarks import books, dense
from benchmarks.engine import timed_runs
from benchmarks.memory import peak_megabytes
from tailwatch import Portfolio, simulate
from tailwatch.engine.simulator import load_kernel

Case = tuple[Portfolio, dict[str, Any]]
BANK_DRAWS = 50_000


def changed(**columns: Any) -> Portfolio:
    return Portfolio(books.reference_book().table.with_columns(**columns))


def small() -> Case:
    return books.reference_book(600), books.REFERENCE_MODEL


def ten_names() -> Case:
    """They hold two thirds of the exposure."""
    exposure = books.reference_book().table["exposure"].to_numpy().copy()
    exposure[:10] = exposure.sum() * np.linspace(0.1, 0.3, 10)
    return changed(exposure=exposure), books.REFERENCE_MODEL


def retail() -> Case:
    rng = np.random.default_rng(1)
    pd = np.clip(rng.lognormal(np.log(0.09), 0.4, 100_000), 0.01, 0.5)
    return changed(pd=pd, exposure=rng.lognormal(8, 0.7, 100_000)), {"asset_correlation": 0.04}


def many_sectors() -> Case:
    sector = pl.Series(np.random.default_rng(2).integers(0, 100, 100_000)).cast(pl.String)
    return changed(sector=sector), {"asset_correlation": 0.2, "sector_correlation": 0.05}


def many_banks() -> Case:
    """Each lends mostly to a few sectors of its own, and every one's VaR must reach the error."""
    sector, rng = books.sector_numbers(books.reference_book()), np.random.default_rng(3)
    taste = np.cumsum(rng.dirichlet(np.full(30, 0.3), len(books.SECTORS)) + 0.02, axis=1)
    bank = (taste[sector] < taste[0, -1] * rng.random((len(sector), 1))).sum(axis=1)
    return changed(bank=pl.Series(bank).cast(pl.String)), books.REFERENCE_MODEL


CASES: dict[str, Callable[[], Case]] = {
    each.__name__: each for each in (small, ten_names, retail, many_sectors, many_banks)
}


def compare(name: str, seeds: int) -> None:
    book, model = CASES[name]()
    ours = timed_runs(book, model, seeds, draws=BANK_DRAWS if name == "many_banks" else None)
    theirs = dense.seconds_per_draw(book, model) * dense.draws_needed(book, model, 200_000)
    print(
        f"{name}: {ours}; {ours.charged:.3f} s to 0.5%, where dense NumPy takes {theirs:,.0f} s: "
        f"{theirs / ours.charged:,.0f} times"
    )


def alone(loans: int) -> tuple[float, float]:
    """Seconds, and the peak memory in MB, in a process that has done nothing else."""
    load_kernel()
    book, started = books.reference_book(loans), time.process_time()
    simulate(book, books.REFERENCE_MODEL, levels=[dense.LEVEL], threads=1)
    return time.process_time() - started, peak_megabytes()


def large() -> None:
    spawned = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawned, max_tasks_per_child=1) as fresh:
        (one, one_mb), (ten, ten_mb) = fresh.map(alone, [10**6, 10**7])
    book, model = books.reference_book(10**6), books.REFERENCE_MODEL
    theirs = dense.seconds_per_draw(book, model, 5) * dense.draws_needed(book, model, 10_000)
    print(
        f"large: a million loans {one:.2f} s, {one_mb:,.0f} MB, where dense NumPy takes "
        f"{theirs:,.0f} s; ten million {ten:.1f} s ({ten / one:.1f} times), {ten_mb:,.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=40)
    parser.add_argument("names", nargs="*", default=[*CASES, "large"])
    asked = parser.parse_args()
    load_kernel()
    for name in asked.names:
        large() if name == "large" else compare(name, asked.seeds)


if __name__ == "__main__":
    main()
