"""One long simulation on one Celery worker and on two; and a projection to 50 million loans.

    python -m benchmarks.workers [--loans 100000] [--draws 1500000] [--scale-from 1000000]

It starts PostgreSQL, Redis, the API and the workers on loopback, and needs two idle cores. Each
worker has one thread. A run is timed by the wall clock, from its submission to its result; the
CPU seconds are the API's and the workers'. Every run must give the same bits. Two workers are set
against the faster of the two runs on one.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from benchmarks import books, exercise
from benchmarks.memory import peak_megabytes
from tailwatch.analysis.exercise.run import run_exercise
from tailwatch.engine.tasks import Arrays, Tasks, shared_with
from tailwatch.intake.limits import MAX_ROWS
from tailwatch.portfolio import SOURCE_ROW
from tests.deployments import Compose

LEAST_SPEED_UP = 1.7
PROJECTED_LOANS, FEWEST_TO_SCALE_FROM = 50_000_000, 500_000
CLUSTERS = [(1, 1), (4, 1), (1, 8), (4, 8), (16, 8)]
"""Workers, and the threads of each."""


def compare_workers(loans: int, draws: int) -> bool:
    tape = books.reference_book(loans).table.drop(SOURCE_ROW).write_csv()
    settings = {"workers": 1, "short_workers": 0, "threads": 1, "share_above_seconds": 1e9}
    with tempfile.TemporaryDirectory() as folder, Compose(folder, **settings) as site:

        def ended(path: str) -> Any:
            while (found := site.client.get(path, params={"wait": 60}).json())["status"] in (
                "queued",
                "running",
            ):
                pass
            assert found["status"] == "succeeded", found["error"]
            return found

        sent = site.client.post("/portfolios", files={"file": ("generated.csv", tape)})
        stored = sent.raise_for_status().json()["id"]
        if sent.status_code == 202:
            stored = ended(f"/jobs/{stored}")["output"]["portfolio_id"]

        def cpu() -> float:
            return float(sum(sum(each.cpu_times()[:2]) for each in site.everything()))

        def run(count: int) -> tuple[Any, float, float]:
            asked = {"portfolio_id": stored, "model": books.REFERENCE_MODEL, "draws": count}
            started, used = time.perf_counter(), cpu()
            made = site.client.post("/simulations", json=asked).raise_for_status().json()
            result = ended(f"/simulations/{made['id']}")["result"]
            return result | {"timing": None}, time.perf_counter() - started, cpu() - used

        def add_worker() -> None:
            site.restart_workers()
            site.worker.wait_for_output("ready")

        print(f"{loans:,} generated loans, {draws:,} draws")
        run(100)  # Waits until the worker is up.
        expected, baseline, used = run(draws)
        print(f"One worker, which does not share: {baseline:.1f} s, CPU {used:.1f} s", flush=True)
        site.worker.stop()
        del site.env["TAILWATCH_SHARE_ABOVE_SECONDS"]
        for label in "One worker, which calls for help in vain", "Two workers":
            add_worker()
            result, seconds, used = run(draws)
            assert result == expected, "the figures differ"
            speed_up, baseline = baseline / seconds, min(baseline, seconds)
            print(f"{label}: {seconds:.1f} s, CPU {used:.1f} s; {speed_up:.2f} times as fast")
    return speed_up >= LEAST_SPEED_UP


@dataclass
class Stage:
    tasks: int
    seconds: float = 0.0
    result_bytes: int = 0


@dataclass
class Profile:
    """An exercise's CPU seconds. It stands in for a team, to time the tasks that one is given."""

    loans: int
    stages: list[Stage] = field(default_factory=list)
    started: float = field(default_factory=time.process_time)
    set_up: float = 0.0
    total: float = 0.0
    megabytes: float = 0.0

    def share(self, tasks: Tasks, threads: int) -> Iterator[Arrays]:
        self.set_up = self.set_up or time.process_time() - self.started
        self.stages.append(stage := Stage(len(tasks.numbers)))
        for number in tasks.numbers:
            started = time.process_time()
            result = tasks.do(number)
            stage.seconds += time.process_time() - started
            stage.result_bytes = sum(each.nbytes for each in result)
            yield result


def profile(loans: int) -> Profile:
    run_exercise(exercise.exercise_of(exercise.system(2000)), threads=1)  # Loads the kernel.
    inputs = exercise.exercise_of(exercise.system(loans))
    with shared_with(found := Profile(loans)):
        run_exercise(inputs, threads=1)
    found.total, found.megabytes = time.process_time() - found.started, peak_megabytes()
    return found


def projected_seconds(measured: Profile, workers: int, threads: int) -> float:
    scale = PROJECTED_LOANS / measured.loans
    in_tasks = sum(each.seconds for each in measured.stages)
    # A result with a number for each loan would be too large to share.
    shared = sum(each.seconds for each in measured.stages if each.result_bytes < 8 * measured.loans)
    # Assistants are called when the leader has set up, and must then do that themselves.
    before_help = min(measured.set_up, shared / threads)
    together = (shared / threads - before_help) / workers
    alone = measured.total - in_tasks + (in_tasks - shared) / threads
    return scale * (alone + before_help + together)


def project(loans: int) -> None:
    fresh = multiprocessing.get_context("spawn")  # So that each has a peak of its own.
    with ProcessPoolExecutor(1, fresh, max_tasks_per_child=1) as pool:
        half, whole = pool.map(profile, [loans // 2, loans])
    print(f"\nMeasured: an exercise of {exercise.BANKS} banks to 0.5% error, in CPU seconds")
    for each in half, whole:
        first, in_tasks = each.stages[0], sum(stage.seconds for stage in each.stages)
        print(
            f"{each.loans:>11,} loans: {1000 * first.seconds / first.tasks:.0f} ms a block; "
            f"{each.total:.1f} s, of which {each.set_up:.1f} to set up and {in_tasks:.1f} in "
            f"blocks; {each.megabytes:,.0f} MB"
        )
    per_loan = (whole.megabytes - half.megabytes) / (whole.loans - half.loans)
    gigabytes = (whole.megabytes + per_loan * (PROJECTED_LOANS - whole.loans)) / 1000
    print(f"\nPROJECTION, not measured: {PROJECTED_LOANS:,} loans, one scenario, one period")
    if loans < FEWEST_TO_SCALE_FROM:
        print("Do not quote it: with so few loans, fixed costs swamp what grows with them.")
    for workers, threads in CLUSTERS:
        minutes = projected_seconds(whole, workers, threads) / 60
        print(f"Workers {workers:>2}, threads each {threads}: about {minutes:.0f} minutes")
    print(
        f"Every worker holds all the loans: about {gigabytes:.0f} GB each with one thread, and "
        "more with each further thread.\nSetting up, contributions and summaries are not shared."
        "\nAssumed: time and memory grow in line with the loans, and threads scale perfectly.\n"
        "Left out: reading the loans from the database, the network, and storing the result.\n"
        f"It is an exercise because one file holds at most {MAX_ROWS:,} rows."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loans", type=int, default=100_000)
    parser.add_argument("--draws", type=int, default=1_500_000, help="0 for the projection alone")
    parser.add_argument("--scale-from", type=int, default=1_000_000, help="loans; 0 for none")
    asked = parser.parse_args()
    is_fast_enough = not asked.draws or compare_workers(asked.loans, asked.draws)
    if asked.scale_from:
        project(asked.scale_from)
    if not is_fast_enough:
        sys.exit(f"Two workers were less than {LEAST_SPEED_UP} times as fast as one.")


if __name__ == "__main__":
    main()
