"""How soon work goes on after a fault, with the default timings and one worker for long jobs.

    python -m benchmarks.faults [--repeats 3] [--only laptop|stack]

It starts its own servers on loopback, so it needs what the tests need. Times are the worst of the
repeats, by the wall clock. The baseline is a small simulation on an idle, warm worker.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tests.deployments import Compose, Laptop, kill
from tests.servers import wait_for
from tests.service import ENDLESS, long_tape, start, upload

TARGETS = {"cancel": 2, "server_killed": 20}


class Trials:
    """Each public method gives the seconds that one recovery takes."""

    def __init__(self, site: Any) -> None:
        self._site, self._tape = site, upload(site.client, long_tape())

    def small_run(self) -> float:
        """From asking to the result."""
        began = time.perf_counter()
        path = start(self._site.client, self._tape, draws=1000)
        wait_for(lambda: self._site.job(path).status == "succeeded", "the result")
        return time.perf_counter() - began

    def small_run_behind_long_ones(self) -> float:
        with self._long_run(), self._long_run(waits=True):
            return self.small_run()

    def cancel(self) -> float:
        """Until its worker has begun the next job."""
        with self._long_run() as first, self._long_run(waits=True) as second:
            return self._until_begun(second, lambda: self._site.client.post(f"{first}/cancel"))

    def worker_killed(self) -> float:
        with self._long_run() as path:
            return self._until_begun(path, lambda: kill(self._site.workers()))

    def server_killed(self) -> float:
        """With its workers, and started again at once."""

        def fault() -> None:
            kill(self._site.everything())
            self._site.start_server()

        with self._long_run() as path:
            return self._until_begun(path, fault)

    def workers_machine_killed(self) -> float:
        def fault() -> None:
            kill([self._site.supervisor(), *self._site.workers()])
            self._site.restart_workers()

        with self._long_run() as path:
            return self._until_begun(path, fault)

    def redis_restarted(self) -> float:
        """From its return to a small run's result."""
        return self._after_restart(self._site.redis)

    def postgresql_restarted(self) -> float:
        return self._after_restart(self._site.postgres)

    def _after_restart(self, server: Any) -> float:
        server.crash()
        time.sleep(2)
        server.start()
        return self.small_run()

    def _until_begun(self, path: str, fault: Callable[[], object]) -> float:
        attempt, began = self._site.job(path).attempt, time.perf_counter()
        fault()
        wait_for(lambda: self._site.job(path).attempt > attempt, "the job to begin")
        return time.perf_counter() - began

    @contextmanager
    def _long_run(self, *, waits: bool = False) -> Iterator[str]:
        path = start(self._site.client, self._tape, **ENDLESS)
        wait_for(lambda: waits or self._site.job(path).progress, "progress")
        yield path
        self._site.client.post(f"{path}/cancel")


def measure(kind: Any, own_trials: list[str], repeats: int) -> None:
    with tempfile.TemporaryDirectory() as folder, kind(folder, workers=1) as site:
        site.workers()
        trials = Trials(site)
        print(f"  {'first small run after start-up':32}{trials.small_run():6.2f} s")
        common = ["small_run", "small_run_behind_long_ones", "cancel", "worker_killed"]
        for name in *common, *own_trials:
            worst = max(getattr(trials, name)() for _ in range(repeats))
            target = f"  (target: {TARGETS[name]} s)" if name in TARGETS else ""
            print(f"  {name.replace('_', ' '):32}{worst:6.2f} s{target}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=["laptop", "stack"])
    asked = parser.parse_args()
    if asked.only != "stack":
        print("SQLite and local workers")
        measure(Laptop, ["server_killed"], asked.repeats)
    if asked.only != "laptop":
        print("PostgreSQL, Redis and Celery")
        own = ["workers_machine_killed", "redis_restarted", "postgresql_restarted"]
        measure(Compose, own, asked.repeats)


if __name__ == "__main__":
    main()
