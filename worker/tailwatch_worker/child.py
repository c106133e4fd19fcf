"""One worker process, which runs a job at a time and keeps its supervisor told."""

import os
import secrets
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path

from tailwatch import logs
from tailwatch.jobs.heartbeat import HEARTBEAT_SECONDS, WithdrawnError
from tailwatch.settings import Settings
from tailwatch.store.database import connect
from tailwatch.store.tables import Job, Lane

FORKS = sys.platform == "linux"
"""A fork is ready at once, and shares the loaded libraries. Elsewhere it is unsafe or missing."""
LOADED_ON_FIRST_USE = (
    "tailwatch.jobs.runner",
    "tailwatch.models.factor.binding",
    "tailwatch.analysis.simulation",
    "tailwatch.analysis.stress.run",
    "tailwatch.analysis.exercise.run",
)


class Child:
    """It sends None whenever it is free, (id, attempt) on taking a job, and then shares done.

    It is sent None to wake it, and (id, attempt) when that job is withdrawn.
    """

    def __init__(
        self, settings: Settings, lanes: Sequence[Lane], pipe: Connection, folder: Path
    ) -> None:
        self.settings, self.lanes, self.database = settings, lanes, connect(settings)
        self.woken = threading.Event()
        self._pipe, self._folder, self._withdrawn = pipe, folder, None

    def run_job(self, job_id: str) -> None:
        from tailwatch.jobs.runner import run_job

        run_job(self.database, job_id, threads=self.settings.threads, hold=self._hold)

    @contextmanager
    def _hold(self, job: Job) -> Iterator[Callable[[float], None]]:
        held, next_report = (job.id, job.attempt), 0.0

        def progress(done: float) -> None:
            nonlocal next_report
            if self._withdrawn == held:
                raise WithdrawnError
            if done and time.monotonic() >= next_report:
                next_report = time.monotonic() + HEARTBEAT_SECONDS / 2
                self._pipe.send(float(done))

        self._pipe.send(held)
        # The supervisor removes this folder if we are killed, with any copy of a bank's file.
        tempfile.tempdir = str(self._folder.parent)
        with suppress(OSError):
            self._folder.mkdir(mode=0o700)
            tempfile.tempdir = str(self._folder)
        yield progress
        shutil.rmtree(self._folder, ignore_errors=True)
        self._pipe.send(None)

    def listen(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                self._withdrawn = self._pipe.recv() or self._withdrawn
                self.woken.set()
        # The supervisor is gone. A job in hand is taken up again when its lease ends.
        shutil.rmtree(self._folder, ignore_errors=True)
        os._exit(0)


Serve = Callable[[Child], None]
"""Finds jobs for a worker, for ever."""


def new_folder_name() -> Path:
    return Path(tempfile.gettempdir()) / f"tailwatch-job-{secrets.token_hex(8)}"


def preload() -> None:
    """Nothing here may start polars' threads, which a fork would lack."""
    for module in LOADED_ON_FIRST_USE:
        import_module(module)
    import_module("tailwatch.engine.simulator").load_kernel()


def main(
    settings: Settings,
    serve: Serve,
    lanes: Sequence[Lane],
    pipe: Connection,
    folder: Path,
    inherited: Sequence[Connection],
) -> None:
    for each in inherited:
        each.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the supervisor, which stops us.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    logs.configure(settings, "worker")
    child = Child(settings, lanes, pipe, folder)
    threading.Thread(target=child.listen, daemon=True).start()
    if not FORKS:
        preload()
    pipe.send(None)
    serve(child)
