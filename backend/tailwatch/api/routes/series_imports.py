"""The three ways in for series: a file, a staged upload, and JSON rows."""

from typing import Annotated

from fastapi import Form, Response, UploadFile
from pydantic import JsonValue

from tailwatch.api import files
from tailwatch.api.dependencies import guarded_router
from tailwatch.api.importing import OR_A_JOB, ImporterDep
from tailwatch.api.views import View
from tailwatch.intake.series import SeriesOptions
from tailwatch.jobs.series_import import KIND, Request, SeriesImport, prepare
from tailwatch.spec import Name, Spec, parse
from tailwatch.store.tables import Document

router = guarded_router("/series", "series")


class SeriesForm(Spec):
    file: UploadFile
    options: str = "{}"
    """Reading options as JSON text; `select` picks series by name."""
    prefix: Name | None = None
    accept_doubts: bool = False


class SeriesFromUpload(SeriesImport):
    upload_id: str


class SeriesFromRows(SeriesImport):
    rows: list[dict[str, JsonValue]]


class ImportedSeries(View):
    series: dict[str, str]
    """The id of each new version, by name."""
    notices: list[str]


@router.post("", status_code=201, response_model=ImportedSeries, responses=OR_A_JOB)
def upload_series(
    form: Annotated[SeriesForm, Form(media_type="multipart/form-data")], importer: ImporterDep
) -> Document | Response:
    """All of the selected series are stored, or none."""
    options = parse(SeriesOptions, form.options, file="options")
    asked = SeriesImport(options=options, prefix=form.prefix, accept_doubts=form.accept_doubts)
    request = Request(upload_id=importer.stage(form.file).id, series=asked, keep_refused=False)
    return importer.now_or_later(KIND, request)


@router.post("/from-upload", status_code=201, response_model=ImportedSeries, responses=OR_A_JOB)
def import_series_from_upload(body: SeriesFromUpload, importer: ImporterDep) -> Document | Response:
    return importer.now_or_later(KIND, Request(upload_id=body.upload_id, series=body))


@router.post("/from-rows", status_code=201, response_model=ImportedSeries)
def import_series_from_rows(body: SeriesFromRows, importer: ImporterDep) -> Document:
    return importer.commit(prepare(importer.context, *files.from_rows(body.rows), body))
