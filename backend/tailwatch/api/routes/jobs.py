from typing import Annotated

from fastapi import Query
from sqlalchemy.orm import defer

from tailwatch.api.dependencies import Page, SessionDep, WorkspaceId, guarded_router
from tailwatch.api.listing import StatusListing, equal
from tailwatch.api.views import JobBrief, JobView
from tailwatch.api.waiting import JobsState, until_ended
from tailwatch.jobs import lifecycle, overview, staged
from tailwatch.spec import Name
from tailwatch.store import queries
from tailwatch.store.tables import Job

router = guarded_router("/jobs", "jobs")


class JobPage(Page[JobBrief]):
    state: str
    """Stands for the status and progress of all the workspace's unfinished jobs."""


@router.get("")
def list_jobs(
    state: JobsState,
    session: SessionDep,
    workspace: WorkspaceId,
    listing: Annotated[StatusListing, Query()],
    kind: Name | None = None,
) -> JobPage:
    """Newest first. To follow them all, send each answer's `state` back, with a `wait`."""
    where = [overview.ASKED_FOR, *equal(Job, kind=kind)]
    found, total = listing.newest_first(
        session, Job, workspace, *where, options=[defer(Job.output)]
    )
    return JobPage(items=[JobBrief.model_validate(e) for e in found], total=total, state=state)


@router.get("/{id}", dependencies=until_ended(Job))
def get_job(id: str, session: SessionDep, workspace: WorkspaceId) -> JobView:
    return JobView.model_validate(queries.get(session, Job, workspace, id))


@router.post("/{id}/cancel")
def cancel_job(id: str, session: SessionDep, workspace: WorkspaceId) -> JobView:
    job = queries.get(session, Job, workspace, id)
    lifecycle.cancel(session, job)
    staged.discard_file_of(session, job)
    return JobView.model_validate(job)
