"""A file is staged once, then previewed and imported as often as it takes to get it right."""

from typing import Annotated

from fastapi import Depends, Form, Response, UploadFile

from tailwatch.api import files
from tailwatch.api.dependencies import DatabaseDep, SessionDep, WorkspaceId, guarded_router
from tailwatch.api.importing import OR_A_JOB, ImporterDep
from tailwatch.api.views import View
from tailwatch.intake.history import HistoryOptions
from tailwatch.intake.portfolio import PortfolioOptions, PortfolioPreview, preview_portfolio
from tailwatch.jobs import history_import, series_import
from tailwatch.jobs.contrary_evidence import contrary_evidence
from tailwatch.spec import Spec
from tailwatch.store import blobs, queries, uploads
from tailwatch.store.tables import Document, Upload

router = guarded_router("/uploads", "uploads")


class UploadForm(Spec):
    file: UploadFile


class UploadView(View):
    id: str
    file_name: str
    size: int


def _upload(id: str, session: SessionDep, workspace: WorkspaceId) -> Upload:
    return queries.get(session, Upload, workspace, id)


UploadDep = Annotated[Upload, Depends(_upload)]


@router.post("", status_code=201)
def stage_upload(
    form: Annotated[UploadForm, Form(media_type="multipart/form-data")], importer: ImporterDep
) -> UploadView:
    """The file is kept until it is imported or discarded, and for a day at most."""
    return get_upload(importer.stage(form.file))


@router.get("/{id}")
def get_upload(upload: UploadDep) -> UploadView:
    return UploadView(id=upload.id, file_name=upload.file_name, size=upload.blob.size)


@router.delete("/{id}", status_code=204)
def discard_upload(upload: UploadDep, session: SessionDep) -> None:
    uploads.discard(session, upload)


@router.post("/{id}/portfolio-preview")
def preview_upload_as_portfolio(
    upload: UploadDep, options: PortfolioOptions, database: DatabaseDep
) -> PortfolioPreview:
    with uploads.opened(database, upload) as source:
        preview = preview_portfolio(source, options)
        preview.notices[:0] = [each.cause for each in contrary_evidence(source, options)]
    return preview


@router.post("/{id}/series-preview", response_model=series_import.SeriesPreview, responses=OR_A_JOB)
def preview_upload_as_series(
    id: str, body: series_import.SeriesImport, importer: ImporterDep
) -> Document | Response:
    """The series in the file, and how each differs from the library's of that name."""
    request = series_import.Request(upload_id=id, series=body)
    return importer.now_or_later(series_import.PREVIEW_KIND, request)


@router.post(
    "/{id}/history-preview", response_model=history_import.HistoryPreview, responses=OR_A_JOB
)
def preview_upload_as_history(
    id: str, options: HistoryOptions, importer: ImporterDep
) -> Document | Response:
    """Each column's type and range."""
    asked = history_import.HistoryImport(name="Preview", options=options)
    request = history_import.Request(upload_id=id, history=asked)
    return importer.now_or_later(history_import.PREVIEW_KIND, request)


@router.get("/{id}/quality-report", **files.DOWNLOAD)
def download_quality_report(upload: UploadDep, database: DatabaseDep) -> Response:
    """Every problem that the last refused import of this file found, as CSV."""
    if upload.report_blob_id is None:
        raise queries.NotFoundError("no import of this file has been refused for its rows")
    content = blobs.chunks(database, upload.report_blob_id)
    return files.download(content, f"{upload.file_name} problems", "csv")
