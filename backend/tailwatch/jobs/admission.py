"""The one way in for a user's job. What passes a limit is refused before anything is stored."""

from pydantic import BaseModel
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from tailwatch.intake.limits import too_large
from tailwatch.jobs import lanes, lifecycle
from tailwatch.jobs.costs import Cost
from tailwatch.jobs.failures import BusyError
from tailwatch.store.database import settings_of
from tailwatch.store.queries import lock_workspace
from tailwatch.store.tables import Job


def admit(session: Session, workspace_id: str, kind: str, request: BaseModel, cost: Cost) -> Job:
    settings = settings_of(session)
    if cost.gigabytes > settings.job_memory_gb:
        raise too_large(
            f"This would need about {cost.gigabytes:.1f} GB of memory, and a job may use "
            f"{settings.job_memory_gb:g} GB. {cost.remedy}, or have TAILWATCH_JOB_MEMORY_GB raised."
        )
    lock_workspace(session, workspace_id)  # Or two at once could both take the last place.
    waiting = select(func.count(Job.id)).filter_by(
        workspace_id=workspace_id, status="queued", parent_id=None
    )
    if (session.scalar(waiting) or 0) >= settings.max_queued_jobs:
        raise BusyError(
            f"The queue is full: {settings.max_queued_jobs:,} of this workspace's jobs are "
            "waiting. Try again when some have run, or cancel some."
        )
    return lifecycle.submit(session, workspace_id, kind, request, lanes.of(cost.seconds))
