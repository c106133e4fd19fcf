from tailwatch.api.dependencies import SessionDep, WorkspaceId, guarded_router
from tailwatch.api.views import JobView
from tailwatch.jobs import lifecycle, staged
from tailwatch.store import queries
from tailwatch.store.tables import Job

router = guarded_router("/jobs", "jobs")


@router.get("/{id}")
def get_job(id: str, session: SessionDep, workspace: WorkspaceId) -> JobView:
    return JobView.model_validate(queries.get(session, Job, workspace, id))


@router.post("/{id}/cancel")
def cancel_job(id: str, session: SessionDep, workspace: WorkspaceId) -> JobView:
    job = queries.get(session, Job, workspace, id)
    lifecycle.cancel(session, job)
    staged.discard_file_of(session, job)
    return JobView.model_validate(job)
