from datetime import date, datetime
from typing import Annotated

from fastapi import Body, Query

from tailwatch.api import files
from tailwatch.api.dependencies import Page, SessionDep, WorkspaceId, guarded_router
from tailwatch.api.listing import NamedListing
from tailwatch.api.routes.presets import LookupFile
from tailwatch.api.views import View
from tailwatch.banks import BankFigures
from tailwatch.intake.banks import MOST_ROWS, BankOptions, read_banks
from tailwatch.portfolio import AmountUnit
from tailwatch.spec import parse
from tailwatch.store import banks, queries
from tailwatch.store.tables import StoredBankFigures

router = guarded_router("/banks", "banks")


class BankFiguresView(View):
    id: str
    bank: str
    as_of: date | None
    cet1: float
    rwa: float | None
    total_assets: float | None
    pre_provision_income: float | None
    currency: str | None
    unit: AmountUnit | None
    generated: bool
    created_at: datetime
    file_name: str | None
    """Empty if the figures were typed."""
    file_sha256: str | None


class BanksRead(View):
    content: list[BankFigures]
    notices: list[str]


class BanksSaved(View):
    items: list[BankFiguresView]
    notices: list[str]


@router.get("")
def list_bank_figures(
    session: SessionDep, workspace: WorkspaceId, listing: Annotated[NamedListing, Query()]
) -> Page[BankFiguresView]:
    """By bank, with its latest first. `name` and `search` go by the bank's."""
    found, total = listing.among(banks.by_bank_and_date(session, workspace), "bank")
    return Page(items=[BankFiguresView.model_validate(each) for each in found], total=total)


@router.post("", status_code=201)
def save_bank_figures(
    body: Annotated[list[BankFigures], Body(min_length=1, max_length=MOST_ROWS)],
    session: SessionDep,
    workspace: WorkspaceId,
) -> list[BankFiguresView]:
    """Replaces those of the same bank and date. No exercise that has been started changes."""
    return [BankFiguresView.model_validate(each) for each in banks.add(session, workspace, body)]


@router.post("/read")
def read_capital_file(form: LookupFile) -> BanksRead:
    """Nothing is saved."""
    options = parse(BankOptions, form.options, file="options")
    with files.on_disk(form.file) as source:
        figures, notices = read_banks(source, options)
    return BanksRead(content=figures, notices=list(notices))


@router.post("/from-file", status_code=201)
def upload_capital_file(
    form: LookupFile, session: SessionDep, workspace: WorkspaceId
) -> BanksSaved:
    """Reads and saves in one step: all the rows, or none."""
    read, name, sha256 = (
        read_capital_file(form),
        files.file_name(form.file),
        files.sha256(form.file),
    )
    saved = banks.add(session, workspace, read.content, file_name=name, file_sha256=sha256)
    return BanksSaved(
        items=[BankFiguresView.model_validate(e) for e in saved], notices=read.notices
    )


@router.delete("/{id}", status_code=204)
def delete_bank_figures(id: str, session: SessionDep, workspace: WorkspaceId) -> None:
    """Exercises keep their own copies."""
    session.delete(queries.get(session, StoredBankFigures, workspace, id))
