"""The three ways in for a portfolio: a file, a staged upload, and JSON rows."""

from datetime import date
from pathlib import PurePath
from typing import Annotated

from fastapi import Form, Response, UploadFile
from pydantic import JsonValue

from tailwatch.api import files
from tailwatch.api.dependencies import guarded_router
from tailwatch.api.importing import OR_A_JOB, Importer, ImporterDep
from tailwatch.api.views import PortfolioView
from tailwatch.intake.portfolio import PortfolioOptions
from tailwatch.jobs.portfolio_import import KIND, PortfolioImport, Request, prepare
from tailwatch.portfolio import AmountUnit
from tailwatch.spec import Name, Spec, parse
from tailwatch.store.tables import Document, StoredPortfolio

router = guarded_router("/portfolios", "portfolios")


class PortfolioForm(Spec):
    file: UploadFile
    name: Name | None = None
    """Left out, the file's name."""
    bank: Name | None = None
    as_of: date | None = None
    currency: Name | None = None
    unit: AmountUnit = "one"
    options: str | None = None
    """Reading options as JSON text."""
    use_saved_mapping: bool = True


class PortfolioFromUpload(PortfolioImport):
    upload_id: str


class PortfolioFromRows(PortfolioImport):
    rows: list[dict[str, JsonValue]]


@router.post("", status_code=201, response_model=PortfolioView, responses=OR_A_JOB)
def upload_portfolio(
    form: Annotated[PortfolioForm, Form(media_type="multipart/form-data")], importer: ImporterDep
) -> PortfolioView | Response:
    """A file with any problem is refused whole, and nothing of it is kept."""
    name = files.file_name(form.file)
    asked = PortfolioImport(
        **form.model_dump(include={"bank", "as_of", "currency", "unit", "use_saved_mapping"}),
        name=form.name or PurePath(name).stem.strip() or name,
        options=parse(PortfolioOptions, form.options, file="options") if form.options else None,
    )
    request = Request(upload_id=importer.stage(form.file).id, portfolio=asked, keep_refused=False)
    return _view(importer, importer.now_or_later(KIND, request))


@router.post("/from-upload", status_code=201, response_model=PortfolioView, responses=OR_A_JOB)
def import_portfolio_from_upload(
    body: PortfolioFromUpload, importer: ImporterDep
) -> PortfolioView | Response:
    """If it is refused, the upload stays staged, with its quality report.

    Options that are given are taken to be those previewed, so here the saved mapping is added to
    them only if `use_saved_mapping` is sent as true.
    """
    if body.options is not None and "use_saved_mapping" not in body.model_fields_set:
        body = body.model_copy(update={"use_saved_mapping": False})
    request = Request(upload_id=body.upload_id, portfolio=body)
    return _view(importer, importer.now_or_later(KIND, request))


@router.post("/from-rows", status_code=201, response_model=PortfolioView)
def import_portfolio_from_rows(
    body: PortfolioFromRows, importer: ImporterDep
) -> PortfolioView | Response:
    """In messages the keys count as row 1, so the first object is row 2."""
    save = prepare(importer.context, *files.from_rows(body.rows), body)
    return _view(importer, importer.commit(save))


def _view(importer: Importer, outcome: Document | Response) -> PortfolioView | Response:
    if isinstance(outcome, Response):
        return outcome
    with importer.context.database() as session:
        stored = session.get_one(StoredPortfolio, outcome["portfolio_id"])
        return PortfolioView.model_validate(stored)
