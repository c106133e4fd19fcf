"""The job table as a whole, for lists, for requests that wait, and for metrics."""

from collections import defaultdict
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from tailwatch.store.tables import Job

ASKED_FOR = Job.parent_id.is_(None)
"""Leaves out the jobs by which workers share another job's work."""
UNFINISHED = Job.status.in_(["queued", "running"])


class Standing(NamedTuple):
    status: str
    progress: float


def unfinished(session: Session) -> dict[str, dict[str, Standing]]:
    """By workspace, and then by id."""
    query = select(Job.workspace_id, Job.id, Job.status, Job.progress).where(UNFINISHED, ASKED_FOR)
    found: dict[str, dict[str, Standing]] = defaultdict(dict)
    for workspace_id, id, status, progress in session.execute(query.order_by(Job.id)):
        found[workspace_id][id] = Standing(status, progress)
    return dict(found)
