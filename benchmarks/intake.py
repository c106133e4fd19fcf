"""Reading and checking a large CSV, against polars' bare read of the same file as text.

    python -m benchmarks.intake [--rows 1000000] [--repeats 3]

Every measurement runs in a fresh process, so that its peak memory is its own.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from tailwatch.intake.portfolio import preview_portfolio, read_portfolio
from tailwatch.intake.table import Source

BATCH_ROWS = 500_000
SECTORS = ["Manufacturing", "Real estate", "Trade", "Construction", "Services", "Households"]
SWEDISH_SECTORS = ["Tillverkning", "Fastigheter", "Handel", "Bygg", "Tjänster", "Hushåll"]
PDS = {"AA": 0.0003, "A": 0.0006, "BBB": 0.002, "BB": 0.01, "B": 0.05, "CCC": 0.2}


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_megabytes: float


def write_tape(path: Path, rows: int, *, swedish: bool = False) -> None:
    """Two loans a borrower, so that the checks across rows have work to do."""
    random = np.random.default_rng(1)
    with path.open("wb") as file:
        for start in range(0, rows, BATCH_ROWS):
            loan = pl.int_range(start, min(start + BATCH_ROWS, rows), eager=True)
            borrower = loan // 2
            tape = pl.DataFrame(
                {
                    "id": "L" + loan.cast(pl.String).str.zfill(9),
                    "borrower": "C" + borrower.cast(pl.String).str.zfill(8),
                    "bank": "Bank " + (loan % 7).cast(pl.String),
                    "sector": pl.Series(SWEDISH_SECTORS if swedish else SECTORS).gather(
                        borrower // 6 % 6
                    ),
                    "rating": pl.Series(list(PDS)).gather(borrower % 6),
                    "exposure": random.lognormal(12, 1.5, len(loan)).round(2),
                    "pd": pl.Series(list(PDS.values())).gather(borrower % 6),
                    "lgd": random.uniform(0.1, 0.8, len(loan)).round(2),
                }
            )
            if swedish:
                tape = (
                    tape.with_columns(
                        pl.col("exposure").cast(pl.String).str.replace(r"\B(\d{3})\.", " $1.")
                        + " kr",
                        (pl.col("pd", "lgd") * 100).round(2).cast(pl.String) + " %",
                    )
                    .with_columns(pl.col("exposure").str.replace(r"\B(\d{3} \d)", " $1"))
                    .with_columns(
                        pl.col("exposure", "pd", "lgd").str.replace(".", ",", literal=True)
                    )
                )
            tape.write_csv(file, include_header=not start, separator=";" if swedish else ",")


def bare_read(path: Path) -> object:
    return pl.read_csv(path, infer_schema=False, separator=";" if "swedish" in path.name else ",")


def checked_read(path: Path) -> object:
    return read_portfolio(Source(path))


def preview(path: Path) -> object:
    return preview_portfolio(Source(path))


def _measure(read: Callable[[Path], object], path: Path) -> Cost:
    wall, cpu = time.perf_counter(), time.process_time()
    read(path)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Cost(wall, cpu, peak / (1e6 if sys.platform == "darwin" else 1e3))


def best_of(repeats: int, read: Callable[[Path], object], path: Path) -> Cost:
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        costs = [pool.submit(_measure, read, path).result() for _ in range(repeats)]
    seconds, cpu_seconds, peaks = zip(*costs, strict=True)
    cost = Cost(min(seconds), min(cpu_seconds), max(peaks))
    print(
        f"{path.stem:<18}{read.__name__:<14}{cost.seconds:>8.2f} s{cost.cpu_seconds:>8.2f} s CPU"
        f"{cost.peak_megabytes:>8.0f} MB"
    )
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    checked = {}
    with tempfile.TemporaryDirectory() as folder:
        for style, times in (("plain", 1), ("swedish", 1), ("plain", 10)):
            path = Path(folder) / f"{style}-{times * arguments.rows}.csv"
            write_tape(path, times * arguments.rows, swedish=style == "swedish")
            bare = best_of(arguments.repeats, bare_read, path)
            checked[style, times] = best_of(arguments.repeats, checked_read, path)
            if times == 1:
                print(f"  allowed: 3 x bare + 2 s = {3 * bare.seconds + 2:.2f} s")
            else:
                best_of(1, preview, path)
    small, large = checked["plain", 1], checked["plain", 10]
    print(
        f"Ten times the rows: {large.seconds / small.seconds:.1f} times the time, "
        f"{large.cpu_seconds / small.cpu_seconds:.1f} times the CPU time (allowed: 12)"
    )


if __name__ == "__main__":
    main()
