"""A book that a selection model chooses, saved as a portfolio."""

import hashlib

from tailwatch.api.dependencies import guarded_router
from tailwatch.api.importing import ImporterDep
from tailwatch.api.views import PortfolioView
from tailwatch.errors import InputError
from tailwatch.intake.table import Source
from tailwatch.jobs.portfolio_import import PortfolioImport, prepare
from tailwatch.models.lending import ChosenBookSpec, chosen_book
from tailwatch.models.selection import SelectionModel
from tailwatch.portfolio import AmountUnit
from tailwatch.spec import Name
from tailwatch.store import histories, models, queries
from tailwatch.store.tables import StoredModel, StoredPortfolio

router = guarded_router("/models/{id}/books", "models")


class ChosenBookRequest(ChosenBookSpec):
    """Which book, and the portfolio's labels."""

    # No bank: this table's columns would replace the mapping that is saved for the bank's tapes.
    name: Name
    currency: Name | None = None
    unit: AmountUnit = "one"


@router.post("", status_code=201)
def save_chosen_book(id: str, body: ChosenBookRequest, importer: ImporterDep) -> PortfolioView:
    """It is read and checked like any uploaded portfolio, and keeps the fit's warnings."""
    context = importer.context
    with context.database() as session:
        stored = queries.get(session, StoredModel, context.workspace_id, id)
        model = models.load(stored)
        if not isinstance(model, SelectionModel):
            raise InputError(f"a {model.kind} model chooses no applicants; use a selection model")
        models.refuse_imported(stored)
        assert stored.history
        data = histories.load(context.database, stored.history, {})
    book = chosen_book(model, data, body)
    asked = PortfolioImport(
        name=body.name, currency=body.currency, unit=body.unit, options=book.reading_options
    )
    save = prepare(
        context,
        Source.from_frame(book.table, stored.name),
        hashlib.sha256(book.table.write_csv().encode()).hexdigest(),
        asked,
        generated=stored.generated,
    )
    said = [f"Warning: {each.message}" for each in book.warnings]
    said += [*book.notices, f'It was chosen by the model "{stored.name}".']
    with context.database.begin() as session:
        portfolio = session.get_one(StoredPortfolio, save(session)["portfolio_id"])
        portfolio.notices = [*said, *portfolio.notices]
        return PortfolioView.model_validate(portfolio)
