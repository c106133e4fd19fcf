"""Further fits on a model's data, such as a backtest or a search for better equations."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import Depends, Query

from tailwatch.api import files
from tailwatch.api.dependencies import (
    DatabaseDep,
    Page,
    SessionDep,
    WakeWorkers,
    WorkspaceId,
    guarded_router,
)
from tailwatch.api.listing import StatusListing, equal
from tailwatch.api.routes.models import ModelDep
from tailwatch.api.routes.presets import LookupFile, Read
from tailwatch.api.views import View
from tailwatch.api.waiting import until_ended
from tailwatch.intake.series import SeriesOptions
from tailwatch.jobs import fitting
from tailwatch.jobs.failures import ProblemDocument
from tailwatch.models.fitting import fit_kind
from tailwatch.models.vecm.evaluation.options import VecmOfficial
from tailwatch.reports.models import check_report
from tailwatch.reports.sections import Report
from tailwatch.scenarios.official import official_in
from tailwatch.spec import Name, Spec, parse
from tailwatch.store import models, queries
from tailwatch.store.tables import JobStatus, ModelCheck, StoredModel

router = guarded_router("/models/{id}/checks", "models")


class CheckRequest(Spec):
    procedure: str
    """Such as backtest or search."""
    options: dict[str, Any] = {}  # noqa: RUF012


class CheckBrief(View):
    id: str
    procedure: str
    options: dict[str, Any]
    status: JobStatus
    progress: float
    created_at: datetime
    error: ProblemDocument | None


class CheckView(CheckBrief):
    result: dict[str, Any] | None


def _check(check_id: str, model: ModelDep, session: SessionDep) -> ModelCheck:
    check = queries.get(session, ModelCheck, model.workspace_id, check_id)
    if check.model_id != model.id:
        raise queries.NotFoundError(f'"{model.name}" has no check with the id "{check_id}"')
    return check


CheckDep = Annotated[ModelCheck, Depends(_check)]


@router.post("", status_code=202)
def start_model_check(
    id: str, body: CheckRequest, database: DatabaseDep, workspace: WorkspaceId, wake: WakeWorkers
) -> CheckView:
    with database.begin() as session:
        model = queries.get(session, StoredModel, workspace, id)
        view = CheckView.model_validate(
            fitting.submit_check(session, model, body.procedure, body.options)
        )
    wake()
    return view


@router.post("/read-official")
def read_official_forecast(model: ModelDep, form: LookupFile) -> Read[VecmOfficial]:
    """Reads an official forecast into options for a VECM's checks. Nothing is saved."""
    options = parse(SeriesOptions, form.options, file="options")
    with files.on_disk(form.file) as source:
        official, notices = official_in(source, models.load(model), options)
    return Read(content=official, notices=notices)


@router.get("")
def list_model_checks(
    model: ModelDep,
    session: SessionDep,
    listing: Annotated[StatusListing, Query()],
    procedure: Name | None = None,
) -> Page[CheckBrief]:
    """Newest first."""
    where = equal(ModelCheck, model_id=model.id, procedure=procedure)
    return listing.page(session, CheckBrief, ModelCheck, model.workspace_id, *where)


@router.get("/{check_id}", dependencies=until_ended(ModelCheck, "check_id"))
def get_model_check(check: CheckDep) -> CheckView:
    return CheckView.model_validate(check)


@router.delete("/{check_id}", status_code=204)
def delete_model_check(check: CheckDep, session: SessionDep) -> None:
    """An unfinished one stops."""
    session.delete(check)


@router.get("/{check_id}/report")
def get_model_check_report(model: ModelDep, check: CheckDep) -> Report:
    if check.result is None:
        raise queries.ConflictError(f"the {check.procedure} has no result: {check.status}")
    result = fit_kind(model.kind).procedure(check.procedure).result.model_validate(check.result)
    return check_report(models.load(model), check.procedure, result)
