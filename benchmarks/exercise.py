"""An exercise of 30 banks with a million loans, beside the same loans simulated as one bank.

    python -m benchmarks.exercise [--loans 1000000] [--profile]

Times are CPU seconds on one thread, both to a 0.5% error in the whole book's VaR 99.9%. Each is the
median of five runs, made in turn and each in a new process.
"""

import argparse
import cProfile
import multiprocessing
import pstats
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from benchmarks import books
from benchmarks.memory import peak_megabytes
from tailwatch import FactorModel, Portfolio, simulate
from tailwatch.analysis.exercise.inputs import ExerciseInputs, Tape
from tailwatch.analysis.exercise.run import ExerciseOutput, run_exercise
from tailwatch.analysis.exercise.spec import ExerciseSpec
from tailwatch.analysis.exercise.why.query import ContributionQuery, contributions
from tailwatch.banks import BankFigures
from tailwatch.engine.simulator import load_kernel
from tailwatch.reports.exercise import handover, overview, why
from tailwatch.reports.exercise.view import ExerciseView

BANKS, SHARED = 30, 0.02
RATING_EDGES = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05]


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    draws: int
    warnings: list[str]


def system(loans: int) -> Portfolio:
    """The reference book among banks of unequal size and mix, with some borrowers in common."""
    book, rng = books.reference_book(loans), np.random.default_rng(8)
    borrower, shared = np.arange(loans), int(SHARED * loans)
    borrower[-shared:] = np.arange(shared)
    sector, bank = books.sector_numbers(book)[borrower], np.empty(loans, np.int64)
    size = rng.lognormal(0, 1, BANKS)
    for number in range(len(books.SECTORS)):
        share = size * rng.gamma(2, size=BANKS)
        bank[sector == number] = rng.choice(BANKS, (sector == number).sum(), p=share / share.sum())
    table = book.table.with_columns(
        pl.col("sector", "pd").gather(borrower),
        borrower=pl.Series(borrower).cast(pl.String),
        bank=pl.Series([f"Bank {number}" for number in range(BANKS)]).gather(bank),
    )
    rating = np.searchsorted(RATING_EDGES, table["pd"].to_numpy())
    return Portfolio(table.with_columns(rating=pl.Series(list("ABCDEFG")).gather(rating)))


def exercise_of(book: Portfolio) -> ExerciseInputs:
    parts = book.table.partition_by("bank", as_dict=True, include_key=False)
    tapes = [Tape(name, Portfolio(table)) for (name,), table in parts.items()]
    capital = [BankFigures(bank=e.name, cet1=0.08 * e.portfolio.exposure) for e in tapes]
    model = FactorModel(**books.REFERENCE_MODEL)
    return ExerciseInputs(tapes, model, [], capital, ExerciseSpec(shared_borrowers=True))


def timed(task: Callable[[], Any]) -> tuple[Any, float]:
    started = time.process_time()
    return task(), time.process_time() - started


def time_pages(output: ExerciseOutput) -> None:
    """Each page reads its tables from disk, as the first request for them does."""
    with tempfile.TemporaryDirectory() as folder:
        for name, table in output.tables.items():
            table.write_parquet(Path(folder, name))
        view = ExerciseView("Banks", output.result, lambda e: pl.read_parquet(Path(folder, e)))

        def listed(**asked: Any) -> str:
            query = ContributionQuery(**asked)
            return contributions(view.result, view.table, query).model_dump_json()

        pages: dict[str, Callable[[], str | bytes]] = {
            "Overview": lambda: overview.overview_report(view).model_dump_json(),
            "One bank": lambda: overview.bank_report(view, "Bank 3").model_dump_json(),
            "Concentration": lambda: why.concentration_report(view, None, None).model_dump_json(),
            "Basel": lambda: why.basel_report(view, None).model_dump_json(),
            "By sector": lambda: listed(by="sector"),
            "By borrower": lambda: listed(by="borrower"),
            "A sector's borrowers": lambda: listed(by="borrower", bank="Bank 3", sector="S1"),
            "Report": lambda: handover.committee_html(view),
            "Workbook": lambda: handover.exercise_workbook(view),
        }
        for name, page in pages.items():
            content, seconds = timed(page)
            print(f"{name}: {seconds:.3f} s, {len(content) / 1000:,.0f} kB")


def measure(loans: int, as_one_bank: bool) -> Measured:
    load_kernel()
    run_exercise(exercise_of(system(2000)), threads=1)  # Loads the replay's loops too.
    if as_one_bank:
        alone = Portfolio(system(loans).table.drop("bank"))
        plain, seconds = timed(lambda: simulate(alone, books.REFERENCE_MODEL, threads=1))
        return Measured(seconds, peak_megabytes(), plain.draws, plain.warnings)
    inputs = exercise_of(system(loans))
    result, seconds = timed(lambda: run_exercise(inputs, threads=1).result)
    return Measured(seconds, peak_megabytes(), result.draws, result.warnings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loans", type=int, default=1_000_000)
    parser.add_argument("--profile", action="store_true", help="also say where the time goes")
    asked = parser.parse_args()
    spawned, medians = multiprocessing.get_context("spawn"), []
    with ProcessPoolExecutor(1, spawned, max_tasks_per_child=1) as fresh:
        runs = list(fresh.map(partial(measure, asked.loans), [True, False] * 5))
    for name, own in ("One bank", sorted(runs[::2])), ("Exercise", sorted(runs[1::2])):
        medians.append(own[2].seconds)
        print(
            f"{name}: {own[2].seconds:.1f} s ({own[0].seconds:.1f} to {own[-1].seconds:.1f}), "
            f"{max(each.megabytes for each in own):,.0f} MB, {own[0].draws:,} draws",
            *own[0].warnings,
        )
    print(f"{medians[1] / medians[0]:.2f} times")
    inputs = exercise_of(system(asked.loans))
    time_pages(run_exercise(inputs))
    if asked.profile:
        with cProfile.Profile(time.process_time) as profile:
            run_exercise(inputs, threads=1)
        pstats.Stats(profile).sort_stats("cumulative").print_stats("tailwatch", 45)


if __name__ == "__main__":
    main()
