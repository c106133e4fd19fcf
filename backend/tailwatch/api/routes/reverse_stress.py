"""The most likely path to a given loss, on an exercise's own inputs."""

from datetime import datetime
from typing import Annotated, Literal

from fastapi import Depends, Query, Response
from sqlalchemy.orm import defer

from tailwatch.analysis.exercise.reverse.results import ReverseResult, ReverseSpec
from tailwatch.api import files
from tailwatch.api.dependencies import (
    DatabaseDep,
    Page,
    SessionDep,
    WakeWorkers,
    WorkspaceId,
    guarded_router,
)
from tailwatch.api.listing import StatusListing
from tailwatch.api.routes.exercises import ExerciseDep
from tailwatch.api.routes.scenarios import ScenarioView, get_scenario
from tailwatch.api.views import View
from tailwatch.api.waiting import until_ended
from tailwatch.jobs import reverse
from tailwatch.jobs.exercise import view_of
from tailwatch.jobs.failures import ProblemDocument
from tailwatch.jobs.stress import SCENARIO_COLOURS
from tailwatch.reports.exercise.reverse import reverse_facts, reverse_report
from tailwatch.reports.sections import Report, report_workbook
from tailwatch.spec import Name, Spec
from tailwatch.store import queries, scenarios
from tailwatch.store.tables import Exercise, Job, JobStatus

router = guarded_router("/exercises/{id}/reverse-stress", "exercises")


class ReverseBrief(View):
    id: str
    """Also that of its job."""
    spec: ReverseSpec
    status: JobStatus
    progress: float
    created_at: datetime
    error: ProblemDocument | None


class ReverseView(ReverseBrief):
    result: ReverseResult | None


class ReverseScenarioRequest(Spec):
    name: Name | None = None
    """Left empty, after the bank and the target. The same name again is the next version."""


def _job(reverse_id: str, exercise: ExerciseDep, session: SessionDep) -> Job:
    job = queries.get(session, Job, exercise.workspace_id, reverse_id)
    if job.kind != reverse.KIND or job.request["exercise_id"] != exercise.id:
        raise queries.NotFoundError(
            f'"{exercise.name}" has no reverse stress test with the id "{reverse_id}"'
        )
    return job


ReverseDep = Annotated[Job, Depends(_job)]


@router.post("", status_code=202)
def start_reverse_stress(
    id: str, body: ReverseSpec, database: DatabaseDep, workspace: WorkspaceId, wake: WakeWorkers
) -> ReverseBrief:
    with database.begin() as session:
        exercise = queries.get(session, Exercise, workspace, id)
        view = _brief(reverse.submit(session, exercise, body))
    wake()
    return view


@router.get("")
def list_reverse_stress(
    exercise: ExerciseDep, session: SessionDep, listing: Annotated[StatusListing, Query()]
) -> Page[ReverseBrief]:
    """Newest first."""
    where = (Job.kind == reverse.KIND, Job.request["exercise_id"].as_string() == exercise.id)
    found, total = listing.newest_first(
        session, Job, exercise.workspace_id, *where, options=[defer(Job.output)]
    )
    return Page(items=[_brief(each) for each in found], total=total)


@router.get("/{reverse_id}", dependencies=until_ended(Job, "reverse_id"))
def get_reverse_stress(job: ReverseDep) -> ReverseView:
    return ReverseView(**dict(_brief(job)), result=_result(job) if job.output else None)


@router.delete("/{reverse_id}", status_code=204)
def delete_reverse_stress(job: ReverseDep, session: SessionDep) -> None:
    """An unfinished one stops. A scenario that was saved from it stays."""
    session.delete(job)


@router.get("/{reverse_id}/report")
def get_reverse_stress_report(job: ReverseDep) -> Report:
    return reverse_report(_result(job))


@router.get("/{reverse_id}/export", **files.DOWNLOAD)
def export_reverse_stress(
    exercise: ExerciseDep,
    job: ReverseDep,
    database: DatabaseDep,
    format: Literal["xlsx", "json"] = "xlsx",
) -> Response:
    result, name = _result(job), f"{exercise.name} reverse stress test"
    if format == "json":
        return files.download(result.model_dump_json().encode(), name, format)
    about = {"Exercise": exercise.name + " (generated data)" * exercise.generated}
    about |= reverse_facts(result) | dict(view_of(database, exercise).inputs)
    content = report_workbook(reverse_report(result), about)
    return files.download(content, name, format)


@router.post("/{reverse_id}/scenario", status_code=201)
def save_reverse_stress_scenario(
    exercise: ExerciseDep, job: ReverseDep, body: ReverseScenarioRequest, session: SessionDep
) -> ScenarioView:
    result = _result(job)
    if not (result.path and (scenario := result.path.scenario)):
        cause = "a factor model has no economy" if result.path else "no path was found"
        raise queries.ConflictError(f"there is no scenario to save: {cause}")
    named = scenario.model_copy(update={"name": body.name or scenario.name})
    saved = scenarios.add(
        session, job.workspace_id, named, SCENARIO_COLOURS, generated=exercise.generated
    )
    return get_scenario(saved, session)


def _brief(job: Job) -> ReverseBrief:
    own = {name: getattr(job, name) for name in ReverseBrief.model_fields if name != "spec"}
    return ReverseBrief(**own, spec=job.request["spec"])


def _result(job: Job) -> ReverseResult:
    if job.output is None:
        raise queries.ConflictError(f"the reverse stress test has no result: {job.status}")
    return ReverseResult.model_validate(job.output)
