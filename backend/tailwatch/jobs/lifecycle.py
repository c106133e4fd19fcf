"""A job's way from queued to ended.

Every step is one conditional UPDATE, so two workers cannot both claim a job, and a worker whose
job was cancelled or given to another cannot write a result.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from pydantic import BaseModel
from sqlalchemy import ColumnElement, select, update
from sqlalchemy.orm import Session, load_only

from tailwatch.jobs.failures import ProblemDocument, problem
from tailwatch.store.database import settings_of
from tailwatch.store.queries import ConflictError
from tailwatch.store.tables import Document, Job, Lane, now

MAX_CRASHES = 3
MAX_ATTEMPTS = 10
"""For a job that keeps losing the database."""
_QUEUED_AGAIN: dict[str, Any] = {"status": "queued", "progress": 0.0, "dispatched_at": None}


def submit(
    session: Session, workspace_id: str, kind: str, request: BaseModel, lane: Lane = "long"
) -> Job:
    document = request.model_dump(mode="json")
    job = Job(workspace_id=workspace_id, kind=kind, request=document, lane=lane)
    session.add(job)
    session.flush()
    return job


def oldest_queued(session: Session, lanes: Sequence[Lane]) -> str | None:
    query = select(Job.id).where(Job.status == "queued", Job.lane.in_(lanes))
    return session.scalar(query.order_by(Job.created_at).limit(1))


def claim(session: Session, job_id: str) -> Job | None:
    claimed = _move(
        session,
        (Job.id == job_id, Job.status == "queued"),
        status="running",
        attempt=Job.attempt + 1,
        progress=0.0,
        started_at=now(),
        lease_until=_lease_end(session),
    )
    return session.get(Job, job_id) if claimed else None


def renew(session: Session, job: Job, progress: float) -> bool:
    """False if the job is no longer this attempt's to run."""
    return bool(_move(session, _held(job), progress=progress, lease_until=_lease_end(session)))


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


def release(session: Session, job: Job) -> None:
    """Queue it again, through no fault of its own."""
    _move(session, _held(job), **_QUEUED_AGAIN)


def make_way(session: Session, job: Job) -> bool:
    """Move a short job that has overrun to the long lane, if another short one waits."""
    behind = oldest_queued(session, ["short"])
    return bool(behind and _move(session, _held(job), lane="long", **_QUEUED_AGAIN))


def record_crash(session: Session, job: Job) -> None:
    _after_crash(session, _held(job))


def recover_abandoned(session: Session) -> None:
    """For the jobs whose workers fell silent."""
    abandoned = (Job.status == "running", Job.lease_until < now())
    if session.scalar(select(Job.id).where(*abandoned).limit(1)):
        _after_crash(session, abandoned)


def _after_crash(session: Session, which: Sequence[ColumnElement[bool]]) -> None:
    """Queue them again, unless that keeps happening."""
    gave_up = problem(
        500,
        f"The worker stopped {MAX_CRASHES} times while running this job, "
        "most likely for lack of memory.",
    )
    last = Job.crashes + 1 >= MAX_CRASHES
    failed = {"status": "failed", "error": gave_up.model_dump(mode="json"), "finished_at": now()}
    _move(session, (*which, last), crashes=Job.crashes + 1, **failed)
    _move(session, (*which, ~last), crashes=Job.crashes + 1, **_QUEUED_AGAIN)


def waiting(session: Session) -> Sequence[Job]:
    """Oldest first, with only what is needed to dispatch them."""
    needed = load_only(Job.lane, Job.attempt, Job.dispatched_at)
    query = select(Job).filter_by(status="queued").options(needed).order_by(Job.created_at)
    return session.scalars(query).all()


def mark_dispatched(session: Session, job: Job) -> None:
    """Not if it has been tried and queued again since, for then it needs another message."""
    _move(session, (Job.id == job.id, Job.attempt == job.attempt), dispatched_at=now())


def _lease_end(session: Session) -> datetime:
    return now() + timedelta(seconds=settings_of(session).lease_seconds)


def _held(job: Job) -> tuple[ColumnElement[bool], ...]:
    return Job.id == job.id, Job.status == "running", Job.attempt == job.attempt


def _move(session: Session, where: Sequence[ColumnElement[bool]], **values: Any) -> int:
    return session.connection().execute(update(Job).where(*where).values(**values)).rowcount
