from typing import Annotated, Literal

from fastapi import Depends, Query, Response

from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.analysis.exercise.why.query import (
    ContributionPage,
    ContributionQuery,
    Sort,
    contributions,
)
from tailwatch.api import files
from tailwatch.api.dependencies import (
    DatabaseDep,
    Limit,
    Offset,
    Page,
    SessionDep,
    WakeWorkers,
    WorkspaceId,
    guarded_router,
)
from tailwatch.api.listing import RunListing, equal
from tailwatch.api.views import ExerciseBrief
from tailwatch.api.waiting import until_ended
from tailwatch.errors import InputError, Problem
from tailwatch.jobs import lifecycle, reverse
from tailwatch.jobs.exercise import load_inputs, view_of
from tailwatch.jobs.exercise_origins import origins
from tailwatch.jobs.exercise_repeat import next_request
from tailwatch.jobs.exercise_request import ExerciseRequest, submit
from tailwatch.reports.exercise import handover, overview, why
from tailwatch.reports.exercise.bundle import bundle_bytes
from tailwatch.reports.sections import Report
from tailwatch.spec import Name
from tailwatch.store import exercises, queries
from tailwatch.store.tables import Exercise

router = guarded_router("/exercises", "exercises")
Part = Literal["overview", "bank", "contributions", "concentration", "basel"]


class ExerciseDetail(ExerciseBrief):
    inputs: dict[str, str]
    """Once it has succeeded: the version and hash of each thing that it used."""
    result: ExerciseResult | None


def _exercise(id: str, session: SessionDep, workspace: WorkspaceId) -> Exercise:
    return queries.get(session, Exercise, workspace, id)


ExerciseDep = Annotated[Exercise, Depends(_exercise)]


@router.post("", status_code=202)
def start_exercise(
    body: ExerciseRequest, database: DatabaseDep, workspace: WorkspaceId, wake: WakeWorkers
) -> ExerciseBrief:
    with database.begin() as session:
        view = ExerciseBrief.model_validate(submit(session, database, workspace, body))
    wake()
    return view


@router.get("")
def list_exercises(
    session: SessionDep,
    workspace: WorkspaceId,
    listing: Annotated[RunListing, Query()],
    portfolio_id: Name | None = None,
    model_id: Name | None = None,
) -> Page[ExerciseBrief]:
    """Newest first."""
    where = equal(Exercise, model_id=model_id)
    if portfolio_id is not None:
        where.append(Exercise.tapes.any(portfolio_id=portfolio_id))
    return listing.page(session, ExerciseBrief, Exercise, workspace, *where)


@router.get("/{id}", dependencies=until_ended(Exercise))
def get_exercise(stored: ExerciseDep, database: DatabaseDep, result: bool = True) -> ExerciseDetail:
    """With many banks the result is large, and `result=false` leaves it out."""
    found = exercises.result(database, stored) if stored.headline else None
    return ExerciseDetail(
        **dict(ExerciseBrief.model_validate(stored)),
        inputs=origins(stored, found) if found else {},
        result=found if result else None,
    )


@router.post("/{id}/cancel")
def cancel_exercise(stored: ExerciseDep, session: SessionDep) -> ExerciseBrief:
    lifecycle.cancel(session, stored.job)
    return ExerciseBrief.model_validate(stored)


@router.delete("/{id}", status_code=204)
def delete_exercise(stored: ExerciseDep, session: SessionDep) -> None:
    """An unfinished one stops. Its reverse stress tests go with it."""
    for job in reverse.of_exercise(session, stored):
        session.delete(job)
    exercises.remove(session, stored)


@router.get("/{id}/next")
def get_next_exercise(stored: ExerciseDep, session: SessionDep) -> ExerciseRequest:
    """The request that repeats it on the latest portfolios, scenarios and capital."""
    return next_request(session, stored)


@router.get("/{id}/report")
def get_exercise_report(
    stored: ExerciseDep,
    database: DatabaseDep,
    part: Part = "overview",
    bank: str | None = None,
    scenario: str | None = None,
) -> Report:
    """One page as tables and Plotly figures. `scenario` is for contributions and concentration."""
    view = view_of(database, stored)
    if part == "contributions":
        return why.contributions_report(view, scenario, bank)
    if part == "concentration":
        return why.concentration_report(view, scenario, bank)
    if part == "basel":
        return why.basel_report(view, bank)
    if bank is not None:
        return overview.bank_report(view, bank)
    if part == "bank":
        raise InputError(Problem(cause="bank: say which bank's page to show.", option="bank"))
    return overview.overview_report(view)


@router.get("/{id}/contributions")
def list_contributions(
    stored: ExerciseDep,
    database: DatabaseDep,
    scenario: str | None = None,
    bank: str | None = None,
    sector: str | None = None,
    by: str = "sector",
    sort: Sort = "es",
    limit: Limit = 25,
    offset: Offset = 0,
) -> ContributionPage:
    """What the system's loss comes from, or a `bank`'s own, a page at a time.

    `by` is one of the answer's `columns`. `sector` narrows a list by borrower.
    """
    query = ContributionQuery(
        scenario=scenario, bank=bank, sector=sector, by=by, sort=sort, limit=limit, offset=offset
    )
    view = view_of(database, stored)
    return contributions(view.result, view.table, query)


@router.get("/{id}/export", **files.DOWNLOAD)
def export_exercise(
    stored: ExerciseDep,
    database: DatabaseDep,
    format: Literal["html", "xlsx", "json", "bundle"] = "html",
) -> Response:
    """The committee's report, a workbook, the result, or a bundle that the command line reruns."""
    view = view_of(database, stored)
    if format == "bundle":
        content = bundle_bytes(
            view.name,
            load_inputs(database, stored),
            view.result,
            view.inputs,
            generated=view.generated,
            previous=view.previous,
        )
        return files.download(content, view.name, "zip")
    if format == "json":
        return files.download(view.result.model_dump_json().encode(), view.name, format)
    write = handover.committee_html if format == "html" else handover.exercise_workbook
    return files.download(write(view), view.name, format)
