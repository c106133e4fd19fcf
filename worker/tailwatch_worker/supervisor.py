"""Keeps a machine's worker processes alive, and the leases of their jobs.

It runs no job itself. So a worker that is deep in compiled code keeps its lease, and can still be
stopped at once; and when one dies, its job is queued again without waiting for the lease to end.
"""

import logging
import math
import mmap
import multiprocessing
import shutil
import signal
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path

from sqlalchemy.exc import SQLAlchemyError

from tailwatch.jobs import lanes, lifecycle
from tailwatch.jobs.failures import out_of_memory
from tailwatch.jobs.heartbeat import HEARTBEAT_SECONDS
from tailwatch.settings import Settings
from tailwatch.store.database import connect
from tailwatch.store.tables import Job, Lane
from tailwatch_worker import child

GRACE_SECONDS = 0.3
"""For a worker to let go of a withdrawn job by itself, before it is killed."""
RESTART_SECONDS = 1.0
"""The shortest time between two starts of one worker."""

log = logging.getLogger(__name__)


class _Worker:
    def __init__(
        self, settings: Settings, serve: child.Serve, taken: Sequence[Lane], others: list["_Worker"]
    ) -> None:
        self.lanes, self.started, self.folder = taken, time.monotonic(), child.new_folder_name()
        self.is_warm = False
        self.is_spent = False
        """It holds too much memory to be given another job."""
        self.job: Job | None = None
        self.progress, self.busy_since = 0.0, 0.0
        self.withdrawn_at: float | None = None
        self.pipe, its_end = multiprocessing.Pipe()
        inherited = [each.pipe for each in (self, *others)] if child.FORKS else []
        context = multiprocessing.get_context("fork" if child.FORKS else "spawn")
        arguments = settings, serve, taken, its_end, self.folder, inherited
        self.process = context.Process(target=child.main, args=arguments)  # type: ignore[attr-defined]
        self.process.start()
        its_end.close()

    def listen(self) -> None:
        with suppress(EOFError, OSError):
            while self.pipe.poll():
                match self.pipe.recv():
                    case (job_id, attempt):
                        self.job, self.progress = Job(id=job_id, attempt=attempt), 0.0
                        self.busy_since = time.monotonic()
                    case None:
                        self.is_warm, self.job, self.withdrawn_at = True, None, None
                    case share:
                        self.progress = share

    def tell(self, message: tuple[str, int] | None) -> None:
        with suppress(OSError):  # It has died, which is dealt with elsewhere.
            self.pipe.send(message)

    def gigabytes(self) -> float:
        """The memory that it holds, where the system tells: on Linux."""
        with suppress(OSError):
            pages = Path(f"/proc/{self.process.pid}/statm").read_text().split()[1]
            return int(pages) * mmap.PAGESIZE / 1e9
        return 0.0

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.listen()
        self.pipe.close()
        shutil.rmtree(self.folder, ignore_errors=True)


class Supervisor:
    def __init__(self, settings: Settings, serve: child.Serve) -> None:
        self._settings, self._serve, self._database = settings, serve, connect(settings)
        self._vacant = [lanes.ALL] * settings.workers + [lanes.ALL[:1]] * settings.short_workers
        self._workers: list[_Worker] = []
        self._dropped: list[tuple[Job, bool]] = []
        """Jobs to queue again, and whether each one's worker crashed."""
        self._stopping, self._in_touch, self._next_start = False, True, 0.0

    def run(
        self, bell: "Connection | None" = None, when_warm: Callable[[], None] | None = None
    ) -> None:
        """Until a signal, or an empty message on `bell`. Any other wakes the idle workers."""
        if child.FORKS:
            child.preload()
        for number in signal.SIGTERM, signal.SIGINT:
            if signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._stop)
        next_beat = 0.0
        try:
            while not self._stopping:
                self._replace_workers()
                if when_warm and any(each.is_warm for each in self._workers):
                    when_warm()
                    when_warm = None
                if self._dropped or time.monotonic() >= next_beat:
                    self._beat()
                    next_beat = time.monotonic() + HEARTBEAT_SECONDS
                pipes = [*(each.pipe for each in self._workers), *([bell] if bell else [])]
                if bell in wait(pipes, HEARTBEAT_SECONDS / 3) and bell:
                    self._answer(bell)
        finally:
            for worker in list(self._workers):
                self._remove(worker, crashed=False)
            self._beat()

    def _stop(self, *_: object) -> None:
        self._stopping = True

    def _answer(self, bell: Connection) -> None:
        if not bell.recv_bytes():
            self._stop()
        self._wake()

    def _wake(self) -> None:
        for worker in self._workers:
            if worker.job is None:
                worker.tell(None)

    def _replace_workers(self) -> None:
        for worker in list(self._workers):
            worker.listen()
            if not worker.process.is_alive():
                log.warning("a worker stopped with code %s", worker.process.exitcode)
                self._remove(worker, crashed=True)
            elif (
                worker.is_spent
                or time.monotonic() > (worker.withdrawn_at or math.inf) + GRACE_SECONDS
            ):
                self._remove(worker, crashed=False)
        while self._vacant and time.monotonic() >= self._next_start:
            self._database.kw["bind"].dispose()  # No connection may cross a fork.
            taken = self._vacant.pop()
            self._workers.append(_Worker(self._settings, self._serve, taken, self._workers))

    def _remove(self, worker: _Worker, *, crashed: bool) -> None:
        worker.end()
        self._workers.remove(worker)
        self._vacant.append(worker.lanes)
        if crashed:
            self._next_start = max(self._next_start, worker.started + RESTART_SECONDS)
        if worker.job:
            self._dropped.append((worker.job, crashed))

    def _beat(self) -> None:
        try:
            for worker in self._workers:
                if worker.job and not worker.withdrawn_at and not self._keep(worker, worker.job):
                    worker.withdrawn_at = time.monotonic()
                    worker.tell((worker.job.id, worker.job.attempt))
                    self._wake()
            while self._dropped:
                job, crashed = self._dropped[-1]
                with self._database.begin() as session:
                    (lifecycle.record_crash if crashed else lifecycle.release)(session, job)
                self._dropped.pop()
                self._wake()
            self._in_touch = True
        except SQLAlchemyError as error:
            if self._in_touch:
                log.warning("leases cannot be renewed (%s); jobs go on", type(error).__name__)
            self._in_touch = False

    def _keep(self, worker: _Worker, job: Job) -> bool:
        overran = time.monotonic() > worker.busy_since + self._settings.short_job_seconds
        with self._database.begin() as session:
            if worker.gigabytes() > (limit := self._settings.job_memory_gb):
                lifecycle.fail(session, job, out_of_memory(limit))
                worker.is_spent = True
                return False
            if overran and "long" not in worker.lanes and lifecycle.make_way(session, job):
                return False
            return lifecycle.renew(session, job, worker.progress)
