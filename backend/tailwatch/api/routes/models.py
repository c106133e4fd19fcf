from pathlib import PurePath
from typing import Annotated, Literal

from fastapi import Depends, Form, Query, Response, UploadFile
from pydantic import Field, computed_field

from tailwatch.api import files
from tailwatch.api.dependencies import (
    DatabaseDep,
    Page,
    SessionDep,
    WakeWorkers,
    WorkspaceId,
    guarded_router,
)
from tailwatch.api.listing import RunListing, equal
from tailwatch.api.middleware import MAX_JSON_BYTES
from tailwatch.api.views import HistoryView, ModelBrief, SeriesBrief
from tailwatch.api.waiting import until_ended
from tailwatch.errors import InputError
from tailwatch.jobs import fitting
from tailwatch.jobs.failures import ProblemDocument
from tailwatch.models.fitting import FitSpec, FittedModel, parse_fitted
from tailwatch.models.hazard import HazardModel, PublishedSpec
from tailwatch.reports.models import model_report
from tailwatch.reports.sections import Report, report_workbook
from tailwatch.spec import Name, Spec
from tailwatch.store import models, queries
from tailwatch.store.tables import StoredHistory, StoredModel

router = guarded_router("/models", "models")


class ModelRequest(Spec):
    name: Name
    spec: Annotated[FitSpec, Field(discriminator="kind")]
    """It names series of the library, whose latest versions are used."""
    history_id: str | None = None
    """For a model of loans."""


class ModelForm(Spec):
    file: UploadFile
    name: Name | None = None
    """Left out, the file's name."""


class ModelView(ModelBrief):
    spec: FitSpec | PublishedSpec
    history: HistoryView | None
    inputs: list[SeriesBrief]
    error: ProblemDocument | None
    content: Annotated[FittedModel, Field(discriminator="kind")] | None
    """Once it is fitted: what `tailwatch fit` prints."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def columns(self) -> list[str]:
        """Those that a hazard model reads from a portfolio."""
        return self.content.columns if isinstance(self.content, HazardModel) else []


def _model(id: str, session: SessionDep, workspace: WorkspaceId) -> StoredModel:
    return queries.get(session, StoredModel, workspace, id)


ModelDep = Annotated[StoredModel, Depends(_model)]


@router.post("", status_code=202)
def fit_model(
    body: ModelRequest, database: DatabaseDep, workspace: WorkspaceId, wake: WakeWorkers
) -> ModelView:
    with database.begin() as session:
        history = None
        if body.history_id is not None:
            history = queries.get(session, StoredHistory, workspace, body.history_id)
        stored = fitting.submit_fit(session, workspace, body.name, body.spec, history)
        view = ModelView.model_validate(stored)
    wake()
    return view


@router.post("/import", status_code=201)
def import_model(
    form: Annotated[ModelForm, Form(media_type="multipart/form-data")],
    session: SessionDep,
    workspace: WorkspaceId,
) -> ModelView:
    """A model as `tailwatch fit --out` or the export wrote it, or one typed in."""
    file, content = files.file_name(form.file), form.file.file.read(MAX_JSON_BYTES + 1)
    if len(content) > MAX_JSON_BYTES:
        raise InputError("is too large to be a model", file=file)
    name = form.name or PurePath(file).stem.strip() or file
    return ModelView.model_validate(
        fitting.add_fitted(session, workspace, name, parse_fitted(content, file))
    )


@router.get("")
def list_models(
    session: SessionDep,
    workspace: WorkspaceId,
    listing: Annotated[RunListing, Query()],
    kind: Name | None = None,
    history_id: Name | None = None,
) -> Page[ModelBrief]:
    """Newest first."""
    where = equal(StoredModel, kind=kind, history_id=history_id)
    return listing.page(session, ModelBrief, StoredModel, workspace, *where)


@router.get("/{id}", dependencies=until_ended(StoredModel))
def get_model(stored: ModelDep) -> ModelView:
    return ModelView.model_validate(stored)


@router.delete("/{id}", status_code=204)
def delete_model(stored: ModelDep, session: SessionDep) -> None:
    """An unfinished fit stops. Refused with 409 while a stress test uses the model."""
    models.remove(session, stored)


@router.get("/{id}/report")
def get_model_report(stored: ModelDep, part: str | None = None) -> Report:
    """Tables and Plotly figures: those of one part, or all. An empty `part` is the first."""
    return model_report(models.load(stored), part)


@router.get("/{id}/export", **files.DOWNLOAD)
def export_model(stored: ModelDep, format: Literal["json", "xlsx"] = "json") -> Response:
    """The model, for the command line or another server; or its tables."""
    model = models.load(stored)
    if format == "json":
        return files.download(model.model_dump_json(indent=1).encode(), stored.name, format)
    about = {"Model": stored.name + " (generated data)" * stored.generated}
    return files.download(report_workbook(model_report(model), about), stored.name, format)
