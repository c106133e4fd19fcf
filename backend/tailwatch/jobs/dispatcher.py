"""The server's background thread: tells workers of jobs, and tidies up after failures."""

import logging
import threading
import time
from datetime import timedelta
from typing import Protocol

from tailwatch.jobs import assistants, lifecycle
from tailwatch.store import blobs
from tailwatch.store.database import Database, settings_of
from tailwatch.store.tables import Lane, now

SEND_AGAIN_AFTER = timedelta(minutes=10)
"""Even if no loss has been noticed."""

log = logging.getLogger(__name__)


class Workers(Protocol):
    def send(self, job_id: str, lane: Lane) -> None:
        """Tell a worker that the job waits. If this raises, it is tried again later."""

    def has_lost_messages(self, lane: Lane) -> bool:
        """Asked when jobs of this lane still wait, although workers were told of them."""

    def tend(self) -> None:
        """Start any worker that should be running and is not."""

    def wait_until_warm(self, seconds: float) -> bool:
        """Whether the workers that `tend` started have loaded all that they need by then."""

    def close(self) -> None: ...


class Dispatcher(threading.Thread):
    """Requests only write the job and wake this, so they succeed even while the broker is down."""

    def __init__(self, database: Database, workers: Workers) -> None:
        super().__init__(daemon=True)
        self._database, self._workers = database, workers
        self._woken, self._stopping = threading.Event(), False
        settings = settings_of(database())
        self._interval, self._lease = settings.sweep_seconds, settings.lease_seconds
        self._last_sweep = self._unbroken_since = 0.0

    def wake(self) -> None:
        self._woken.set()

    def run(self) -> None:
        next_sweep, failing = 0.0, False
        while not self._stopping:
            self._woken.clear()
            try:
                if sweeping := time.monotonic() >= next_sweep:
                    next_sweep = time.monotonic() + self._interval
                    self._sweep()
                self._dispatch(look_for_losses=sweeping)
                failing = False
            except Exception as error:
                if not failing:
                    # Only the type: the text of a connection error can hold a password.
                    kind = type(error).__name__
                    log.warning("jobs cannot be dispatched (%s); trying until they can", kind)
                failing = True
            self._woken.wait(self._interval)

    def stop(self) -> None:
        self._stopping = True
        self.wake()
        self.join(timeout=10)
        self._workers.close()

    def _sweep(self) -> None:
        self._workers.tend()
        with self._database.begin() as session:
            blobs.discard_expired(session)
            assistants.tend(session)
        # After an outage, or a laptop's sleep, every lease has run out. Live workers get the time
        # to renew theirs. The wall clock is used because it counts sleep.
        moment = time.time()
        if moment - self._last_sweep > self._interval + self._lease / 2:
            self._unbroken_since = moment
        self._last_sweep = moment
        if moment - self._unbroken_since >= self._lease / 2:
            self._last_sweep = 0.0  # If we cannot write, as on a full disk, nor can the workers.
            with self._database.begin() as session:
                lifecycle.recover_abandoned(session)
            self._last_sweep = moment

    def _dispatch(self, *, look_for_losses: bool) -> None:
        with self._database() as session:
            waiting = lifecycle.waiting(session)
        lately = now() - timedelta(seconds=self._interval)
        told = {job.lane for job in waiting if job.dispatched_at and job.dispatched_at < lately}
        lost = {lane for lane in told if look_for_losses and self._workers.has_lost_messages(lane)}
        for job in waiting:
            sent = job.dispatched_at
            if not sent or sent < (lately if job.lane in lost else now() - SEND_AGAIN_AFTER):
                self._workers.send(job.id, job.lane)
                with self._database.begin() as session:
                    lifecycle.mark_dispatched(session, job)
