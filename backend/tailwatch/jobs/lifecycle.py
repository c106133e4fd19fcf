"""A job's way from queued to ended.

Every step is one conditional UPDATE, so two workers cannot both claim a job, and a worker whose
job was cancelled or given to another cannot write a result.
"""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from pydantic import BaseModel
from sqlalchemy import ColumnElement, or_, select, update
from sqlalchemy.orm import Session

from tailwatch.jobs.failures import ProblemDocument, problem
from tailwatch.store.queries import ConflictError
from tailwatch.store.tables import Document, Job, Lane, now

LEASE = timedelta(seconds=15)
MAX_ATTEMPTS = 3
DISPATCH_AGAIN_AFTER = timedelta(seconds=60)


def submit(
    session: Session, workspace_id: str, kind: str, request: BaseModel, lane: Lane = "long"
) -> Job:
    document = request.model_dump(mode="json")
    job = Job(workspace_id=workspace_id, kind=kind, request=document, lane=lane)
    session.add(job)
    session.flush()
    return job


def oldest_queued(session: Session) -> str | None:
    query = select(Job.id).filter_by(status="queued").order_by(Job.created_at).limit(1)
    return session.scalar(query)


def claim(session: Session, job_id: str) -> Job | None:
    claimed = _move(
        session,
        (Job.id == job_id, Job.status == "queued"),
        status="running",
        attempt=Job.attempt + 1,
        progress=0.0,
        started_at=now(),
        lease_until=now() + LEASE,
    )
    return session.get(Job, job_id) if claimed else None


def renew(session: Session, job: Job, progress: float) -> bool:
    """False if the job is no longer this attempt's to run."""
    return bool(_move(session, _held(job), progress=progress, lease_until=now() + LEASE))


def succeed(session: Session, job: Job) -> bool:
    return bool(_move(session, _held(job), status="succeeded", progress=1.0, finished_at=now()))


def record_output(session: Session, job: Job, output: Document) -> None:
    _move(session, (Job.id == job.id,), output=output)


def fail(session: Session, job: Job, error: ProblemDocument) -> None:
    document = error.model_dump(mode="json")
    _move(session, _held(job), status="failed", error=document, finished_at=now())


def cancel(session: Session, job: Job) -> None:
    unfinished = (Job.id == job.id, Job.status.in_(["queued", "running"]))
    _move(session, unfinished, status="cancelled", finished_at=now())
    session.refresh(job)
    if job.status != "cancelled":
        raise ConflictError(f"it has already {job.status}, so there is nothing to cancel")


def recover_abandoned(session: Session) -> None:
    """Queue again the jobs whose workers fell silent, unless that keeps happening."""
    abandoned = (Job.status == "running", Job.lease_until < now())
    gave_up = problem(
        500,
        f"The worker stopped {MAX_ATTEMPTS} times while running this job, "
        "most likely for lack of memory.",
    )
    _move(
        session,
        (*abandoned, Job.attempt >= MAX_ATTEMPTS),
        status="failed",
        error=gave_up.model_dump(mode="json"),
        finished_at=now(),
    )
    _move(session, abandoned, status="queued", progress=0.0, dispatched_at=None)


def due_for_dispatch(session: Session) -> Sequence[str]:
    """Queued jobs that no worker was told of, or whose message may have been lost."""
    stale = or_(Job.dispatched_at.is_(None), Job.dispatched_at < now() - DISPATCH_AGAIN_AFTER)
    query = select(Job.id).where(Job.status == "queued", stale).order_by(Job.created_at)
    return session.scalars(query).all()


def mark_dispatched(session: Session, job_id: str) -> None:
    _move(session, (Job.id == job_id,), dispatched_at=now())


def _held(job: Job) -> tuple[ColumnElement[bool], ...]:
    return Job.id == job.id, Job.status == "running", Job.attempt == job.attempt


def _move(session: Session, where: Sequence[ColumnElement[bool]], **values: Any) -> int:
    return session.connection().execute(update(Job).where(*where).values(**values)).rowcount
