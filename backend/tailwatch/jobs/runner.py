"""Runs one job, for the local pool and for Celery alike."""

import logging
import threading
from collections.abc import Callable

from sqlalchemy.exc import SQLAlchemyError

from tailwatch.jobs import (
    exercise,
    fitting,
    history_import,
    lifecycle,
    merton,
    portfolio_import,
    reverse,
    series_import,
    simulation,
    stress,
)
from tailwatch.jobs.context import Context, Save
from tailwatch.jobs.failures import UNEXPECTED, explain, problem
from tailwatch.jobs.logged import logged
from tailwatch.store.database import Database
from tailwatch.store.tables import Document, Job

HEARTBEAT_SECONDS = 0.3
KINDS: dict[str, Callable[[Context, Document], Save]] = {
    simulation.KIND: simulation.run,
    stress.KIND: stress.run,
    exercise.KIND: exercise.run,
    reverse.KIND: reverse.run,
    fitting.FIT_KIND: fitting.fit,
    fitting.CHECK_KIND: fitting.check,
    history_import.KIND: history_import.run,
    history_import.PREVIEW_KIND: history_import.preview,
    merton.KIND: merton.run,
    merton.PREVIEW_KIND: merton.preview,
    portfolio_import.KIND: portfolio_import.run,
    series_import.KIND: series_import.run,
    series_import.PREVIEW_KIND: series_import.preview,
}

log = logging.getLogger(__name__)


class _WithdrawnError(Exception):
    """The job was cancelled, deleted or handed to another worker."""


def run_job(database: Database, job_id: str, *, threads: int | None = None) -> None:
    """Does nothing unless the job is queued, so it is safe to call twice."""
    with database.begin() as session:
        job = lifecycle.claim(session, job_id)
    if job is None:
        return
    with logged(database, job):
        _attempt(database, job, threads)


def _attempt(database: Database, job: Job, threads: int | None) -> None:
    heartbeat = _Heartbeat(database, job)
    heartbeat.start()
    try:
        context = Context(database, job.workspace_id, heartbeat.progress, threads)
        save = KINDS[job.kind](context, job.request)
        with database.begin() as session:
            if lifecycle.succeed(session, job):
                lifecycle.record_output(session, job, save(session))
    except _WithdrawnError:
        log.info("job %s was withdrawn", job.id)
    except Exception as error:
        explanation = explain(error)
        if explanation is None:
            log.exception("job %s failed", job.id)
        with database.begin() as session:
            lifecycle.fail(session, job, explanation or problem(500, UNEXPECTED))
    finally:
        heartbeat.stop()


class _Heartbeat(threading.Thread):
    """Keeps the lease, publishes progress, and notices a cancellation."""

    def __init__(self, database: Database, job: Job) -> None:
        super().__init__(daemon=True)
        self._database, self._job = database, job
        self._done, self._withdrawn, self._stopping = 0.0, False, threading.Event()

    def progress(self, done: float) -> None:
        if self._withdrawn:
            raise _WithdrawnError
        self._done = done

    def run(self) -> None:
        while not self._stopping.wait(HEARTBEAT_SECONDS) and not self._withdrawn:
            try:
                with self._database.begin() as session:
                    self._withdrawn = not lifecycle.renew(session, self._job, self._done)
            except SQLAlchemyError:
                log.warning("job %s could not renew its lease", self._job.id)

    def stop(self) -> None:
        self._stopping.set()
        self.join()
