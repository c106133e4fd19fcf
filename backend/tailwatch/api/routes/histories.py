from pathlib import PurePath
from typing import Annotated

from fastapi import Depends, Form, Query, Response, UploadFile
from pydantic import JsonValue

from tailwatch.api import files
from tailwatch.api.dependencies import Page, SessionDep, WorkspaceId, guarded_router
from tailwatch.api.importing import OR_A_JOB, Importer, ImporterDep
from tailwatch.api.listing import NamedListing
from tailwatch.api.views import HistoryView
from tailwatch.intake.history import HistoryOptions
from tailwatch.jobs.history_import import KIND, HistoryImport, Request, prepare
from tailwatch.spec import Name, Spec, parse
from tailwatch.store import histories, queries
from tailwatch.store.tables import Document, StoredHistory

router = guarded_router("/histories", "histories")


class HistoryForm(Spec):
    file: UploadFile
    name: Name | None = None
    """Left out, the file's name."""
    options: str = "{}"
    """Reading options as JSON text."""


class HistoryFromUpload(HistoryImport):
    upload_id: str


class HistoryFromRows(HistoryImport):
    rows: list[dict[str, JsonValue]]


def _history(id: str, session: SessionDep, workspace: WorkspaceId) -> StoredHistory:
    return queries.get(session, StoredHistory, workspace, id)


HistoryDep = Annotated[StoredHistory, Depends(_history)]


@router.post("", status_code=201, response_model=HistoryView, responses=OR_A_JOB)
def upload_history(
    form: Annotated[HistoryForm, Form(media_type="multipart/form-data")], importer: ImporterDep
) -> HistoryView | Response:
    file, options = files.file_name(form.file), parse(HistoryOptions, form.options, file="options")
    asked = HistoryImport(name=form.name or PurePath(file).stem.strip() or file, options=options)
    request = Request(upload_id=importer.stage(form.file).id, history=asked, keep_refused=False)
    return _view(importer, importer.now_or_later(KIND, request))


@router.post("/from-upload", status_code=201, response_model=HistoryView, responses=OR_A_JOB)
def import_history_from_upload(
    body: HistoryFromUpload, importer: ImporterDep
) -> HistoryView | Response:
    request = Request(upload_id=body.upload_id, history=body)
    return _view(importer, importer.now_or_later(KIND, request))


@router.post("/from-rows", status_code=201, response_model=HistoryView)
def import_history_from_rows(
    body: HistoryFromRows, importer: ImporterDep
) -> HistoryView | Response:
    save = prepare(importer.context, *files.from_rows(body.rows), body)
    return _view(importer, importer.commit(save))


@router.get("")
def list_histories(
    session: SessionDep, workspace: WorkspaceId, listing: Annotated[NamedListing, Query()]
) -> Page[HistoryView]:
    """Every version, newest first."""
    return listing.page(session, HistoryView, StoredHistory, workspace)


@router.get("/{id}")
def get_history(stored: HistoryDep) -> HistoryView:
    return HistoryView.model_validate(stored)


@router.delete("/{id}", status_code=204)
def delete_history(stored: HistoryDep, session: SessionDep) -> None:
    """Refused with 409 while a model was fitted on it."""
    histories.remove(session, stored)


def _view(importer: Importer, outcome: Document | Response) -> HistoryView | Response:
    if isinstance(outcome, Response):
        return outcome
    with importer.context.database() as session:
        return HistoryView.model_validate(session.get_one(StoredHistory, outcome["history_id"]))
