"""What the log says of each attempt at a job."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from tailwatch import logs
from tailwatch.store.database import Database
from tailwatch.store.tables import Job

log = logging.getLogger(__name__)


@contextmanager
def logged(database: Database, job: Job) -> Iterator[None]:
    """Why an input was refused stays out of the log, since that can quote a bank's data."""
    with logs.about(job_id=job.id, kind=job.kind, workspace_id=job.workspace_id):
        log.info("job began", extra={"attempt": job.attempt})
        started = time.perf_counter()
        yield
        if log.isEnabledFor(logging.INFO):
            seconds = round(time.perf_counter() - started, 3)
            log.info("job ended", extra={"status": _status(database, job), "seconds": seconds})


def _status(database: Database, job: Job) -> str:
    try:
        with database() as session:
            return session.scalar(select(Job.status).filter_by(id=job.id)) or "deleted"
    except SQLAlchemyError:
        return "unknown"
