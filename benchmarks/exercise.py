"""An exercise of 30 banks with a million loans, beside the same loans simulated as one bank.

    python -m benchmarks.exercise [--loans 1000000] [--profile]

Times are CPU seconds on one thread, both to a 0.5% error in the whole book's VaR 99.9%.
"""

import argparse
import cProfile
import pstats
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loans", type=int, default=1_000_000)
    parser.add_argument("--profile", action="store_true", help="also say where the time goes")
    asked = parser.parse_args()
    book = system(asked.loans)
    inputs, alone = exercise_of(book), Portfolio(book.table.drop("bank"))
    load_kernel()
    run_exercise(exercise_of(system(2000)), threads=1)  # Loads the replay's loops too.

    plain, baseline = timed(lambda: simulate(alone, books.REFERENCE_MODEL, threads=1))
    print(
        f"One bank: {baseline:.1f} s, {plain.draws:,} draws, error {plain.precision.achieved:.2%}"
    )
    output, seconds = timed(lambda: run_exercise(inputs, threads=1))
    result = output.result
    print(
        f"Exercise: {seconds:.1f} s, {result.draws:,} draws, error "
        f"{result.scenarios[0].precision.achieved:.2%}; {seconds / baseline:.2f} times, "
        f"{peak_megabytes():,.0f} MB"
    )
    time_pages(output)
    if asked.profile:
        del output
        with cProfile.Profile(time.process_time) as profile:
            run_exercise(inputs, threads=1)
        pstats.Stats(profile).sort_stats("cumulative").print_stats("tailwatch", 45)


if __name__ == "__main__":
    main()
