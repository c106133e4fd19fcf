"""Runs one job, for the local pool and for Celery alike."""

import logging
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import TypeVar

from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from tailwatch.jobs import (
    assistance,
    assistants,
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
from tailwatch.jobs.heartbeat import WithdrawnError, held_by_thread
from tailwatch.jobs.logged import logged
from tailwatch.store import outages
from tailwatch.store.database import Database
from tailwatch.store.tables import Document, Job

ResultT = TypeVar("ResultT")
Hold = Callable[[Job], AbstractContextManager[Callable[[float], None]]]
"""Keeps a job's lease while it runs, and gives the function to which it reports progress."""

ROOM_SECONDS = 60
KINDS: dict[str, Callable[[Context, Document], Save]] = {
    simulation.KIND: simulation.run,
    stress.KIND: stress.run,
    exercise.KIND: exercise.run,
    assistants.KIND: assistance.assist,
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


def run_job(
    database: Database, job_id: str, *, threads: int | None = None, hold: Hold | None = None
) -> None:
    """Does nothing unless the job is queued, so it is safe to call twice."""
    job = _insist(database, lambda session: lifecycle.claim(session, job_id))
    if job is None:
        return
    with logged(database, job), hold(job) if hold else held_by_thread(database, job) as progress:
        try:
            context = Context(database, job.workspace_id, progress, threads)
            save = assistance.lead(context, job, KINDS[job.kind])
            _finish_when_there_is_room(database, job, save)
        except WithdrawnError:
            log.info("job %s was withdrawn", job.id)
        except Exception as error:
            _insist(database, _after_error(job, error))


def _finish_when_there_is_room(database: Database, job: Job, save: Save) -> None:
    """Room may be made in a moment, and the work would then have been lost for nothing."""
    deadline = time.monotonic() + ROOM_SECONDS
    while True:
        try:
            return outages.patiently(database, partial(_finish, job, save))
        except SQLAlchemyError as error:
            if not outages.is_disk_full(error) or time.monotonic() > deadline:
                raise
        time.sleep(4 * outages.PAUSE_SECONDS)


def _finish(job: Job, save: Save, session: Session) -> None:
    if lifecycle.succeed(session, job):
        lifecycle.record_output(session, job, save(session))


def _after_error(job: Job, error: Exception) -> Callable[[Session], None]:
    if outages.is_outage(error) and job.attempt < lifecycle.MAX_ATTEMPTS:
        log.warning("job %s lost the database, and will start again", job.id)
        return lambda session: lifecycle.release(session, job)
    explanation = explain(error)
    if explanation is None:
        log.error("job %s failed", job.id, exc_info=error)
    return lambda session: lifecycle.fail(session, job, explanation or problem(500, UNEXPECTED))


def _insist(database: Database, step: Callable[[Session], ResultT]) -> ResultT:
    """For the small writes without which a job can neither begin nor end."""
    while True:
        try:
            return outages.patiently(database, step)
        except SQLAlchemyError as error:
            if not (outages.is_outage(error) or outages.is_disk_full(error)):
                raise
        time.sleep(outages.PAUSE_SECONDS)
