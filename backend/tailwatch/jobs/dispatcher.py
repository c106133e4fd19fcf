"""The server's background thread: tells workers of jobs, and tidies up after failures."""

import logging
import threading
import time
from typing import Protocol

from tailwatch.jobs import lifecycle
from tailwatch.store import blobs
from tailwatch.store.database import Database

SWEEP_SECONDS = 2.0

log = logging.getLogger(__name__)


class Workers(Protocol):
    def send(self, job_id: str) -> None:
        """Tell a worker that the job waits. If this raises, it is tried again later."""

    def tend(self) -> None:
        """Start any worker that should be running and is not."""

    def close(self) -> None: ...


class Dispatcher(threading.Thread):
    """Requests only write the job and wake this, so they succeed even while the broker is down."""

    def __init__(self, database: Database, workers: Workers) -> None:
        super().__init__(daemon=True)
        self._database, self._workers = database, workers
        self._woken, self._stopping = threading.Event(), False

    def wake(self) -> None:
        self._woken.set()

    def run(self) -> None:
        next_sweep = 0.0
        while not self._stopping:
            self._woken.clear()
            try:
                if time.monotonic() >= next_sweep:
                    next_sweep = time.monotonic() + SWEEP_SECONDS
                    self._sweep()
                self._dispatch()
            except Exception as error:
                # Only the type: the text of a connection error can hold a password.
                log.warning("jobs cannot be dispatched (%s); trying again", type(error).__name__)
            self._woken.wait(SWEEP_SECONDS)

    def stop(self) -> None:
        self._stopping = True
        self.wake()
        self.join(timeout=10)
        self._workers.close()

    def _sweep(self) -> None:
        self._workers.tend()
        with self._database.begin() as session:
            lifecycle.recover_abandoned(session)
            blobs.discard_expired(session)

    def _dispatch(self) -> None:
        with self._database() as session:
            due = lifecycle.due_for_dispatch(session)
        for job_id in due:
            self._workers.send(job_id)
            with self._database.begin() as session:
                lifecycle.mark_dispatched(session, job_id)
