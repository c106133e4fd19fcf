import math
from typing import Annotated

from fastapi import Depends, Query

from tailwatch.analysis.portfolio_summary import Breakdown, break_down
from tailwatch.api.dependencies import (
    DatabaseDep,
    Limit,
    Offset,
    Page,
    SessionDep,
    WorkspaceId,
    guarded_router,
)
from tailwatch.api.listing import NamedListing, equal
from tailwatch.api.views import PortfolioView, View
from tailwatch.spec import Name
from tailwatch.store import blobs, portfolios, queries
from tailwatch.store.tables import StoredPortfolio

router = guarded_router("/portfolios", "portfolios")


class PortfolioRows(View):
    columns: list[str]
    rows: list[list[str | float | bool | None]]
    """A sector total's count is "inf"."""
    total: int


def _portfolio(id: str, session: SessionDep, workspace: WorkspaceId) -> StoredPortfolio:
    return queries.get(session, StoredPortfolio, workspace, id)


PortfolioDep = Annotated[StoredPortfolio, Depends(_portfolio)]


@router.get("")
def list_portfolios(
    session: SessionDep,
    workspace: WorkspaceId,
    listing: Annotated[NamedListing, Query()],
    bank: Name | None = None,
) -> Page[PortfolioView]:
    """Every version, newest first."""
    where = equal(StoredPortfolio, bank=bank)
    return listing.page(session, PortfolioView, StoredPortfolio, workspace, *where)


@router.get("/{id}")
def get_portfolio(stored: PortfolioDep) -> PortfolioView:
    return PortfolioView.model_validate(stored)


@router.delete("/{id}", status_code=204)
def delete_portfolio(stored: PortfolioDep, session: SessionDep) -> None:
    """Refused with 409 while a run uses it."""
    portfolios.remove(session, stored)


@router.get("/{id}/breakdown")
def break_down_portfolio(stored: PortfolioDep, database: DatabaseDep, by: str) -> Breakdown:
    """Exposure and expected loss by sector, rating, bank or any kept column."""
    return break_down(portfolios.load(database, stored), by)


@router.get("/{id}/rows")
def list_portfolio_rows(
    stored: PortfolioDep, database: DatabaseDep, limit: Limit = 100, offset: Offset = 0
) -> PortfolioRows:
    """The rows as they were understood."""
    table = blobs.scan_table(database, stored.blob_id).slice(offset, limit).collect()
    rows = [["inf" if cell == math.inf else cell for cell in row] for row in table.rows()]
    return PortfolioRows(columns=table.columns, rows=rows, total=stored.summary["rows"])
