"""Stored portfolios. None ever changes: the same bank and name again is the next version."""

from datetime import date

from sqlalchemy import func, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from tailwatch.analysis.portfolio_summary import PortfolioSummary
from tailwatch.intake.portfolio import PortfolioOptions
from tailwatch.portfolio import AmountUnit, Portfolio
from tailwatch.spec import Name, Spec
from tailwatch.store import blobs
from tailwatch.store.database import Database
from tailwatch.store.queries import ConflictError, lock_workspace
from tailwatch.store.tables import Exercise, StoredPortfolio


class PortfolioLabels(Spec):
    name: Name
    bank: Name | None = None
    as_of: date | None = None
    currency: Name | None = None
    unit: AmountUnit = "one"
    """What an exposure of 1 stands for. It labels the amounts and does not rescale them."""


def add(
    session: Session,
    workspace_id: str,
    portfolio: Portfolio,
    *,
    labels: PortfolioLabels,
    summary: PortfolioSummary,
    options: PortfolioOptions,
    blob_id: str,
    file_name: str,
    file_sha256: str,
    generated: bool = False,
) -> StoredPortfolio:
    lock_workspace(session, workspace_id)
    lineage = {"workspace_id": workspace_id, "bank": labels.bank or "", "name": labels.name}
    latest = session.scalar(select(func.max(StoredPortfolio.version)).filter_by(**lineage))
    stored = StoredPortfolio(
        **lineage,
        version=(latest or 0) + 1,
        as_of=labels.as_of,
        currency=labels.currency,
        unit=labels.unit,
        generated=generated,
        file_name=file_name,
        file_sha256=file_sha256,
        options=options.model_dump(mode="json", exclude_defaults=True),
        notices=list(portfolio.notices),
        summary=summary.model_dump(mode="json"),
        skipped_rows=len(portfolio.skipped_rows),
        skipped_exposure=portfolio.skipped_exposure,
        unmatched_exposure=portfolio.unmatched_exposure,
        blob_id=blob_id,
    )
    session.add(stored)
    blobs.adopt(session, blob_id)
    session.flush()
    return stored


def last_of_bank(
    session: Session, workspace_id: str, bank: str, name: str
) -> StoredPortfolio | None:
    """The newest of that name, or else the bank's newest of any."""
    query = select(StoredPortfolio).filter_by(workspace_id=workspace_id, bank=bank)
    order = (StoredPortfolio.name != name, StoredPortfolio.created_at.desc())
    return session.scalar(query.order_by(*order).limit(1))


def load(database: Database, stored: StoredPortfolio) -> Portfolio:
    table = blobs.scan_table(database, stored.blob_id).collect()
    return Portfolio(table, tuple(stored.notices))


def remove(session: Session, stored: StoredPortfolio) -> None:
    name, uses = stored.name, Exercise.tapes.any(portfolio_id=stored.id)
    if user := session.scalar(select(Exercise.name).where(uses)):
        raise ConflictError(f'The exercise "{user}" uses this portfolio; delete that first')
    session.delete(stored)
    try:
        session.flush()
    except IntegrityError:
        raise ConflictError(f'"{name}" is used by a run; delete its runs first') from None
    blobs.discard(session, stored.blob_id)
