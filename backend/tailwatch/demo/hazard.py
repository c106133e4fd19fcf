"""The demo's loan history, its hazard model, and the book of loans that are left at its end."""

import polars as pl

from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.demo import loan_history
from tailwatch.demo.sources import generated_source
from tailwatch.jobs import fitting, history_import, portfolio_import, stress
from tailwatch.jobs.context import Context
from tailwatch.jobs.runner import run_job
from tailwatch.models.hazard import HazardSpec
from tailwatch.store.tables import StoredHistory, StoredModel, StoredPortfolio

ROWS = 75_000
SPEC = HazardSpec(
    formula="default ~ credit + remark + clip(debt / assets, 0, 2) + I(accounts == 'earlier')"
    " + bands(loan_age, 1, 3)",
    period="quarter",
    segment="industry",
    loan="loan",
    age="age",
    age_unit="periods",
)


def install_hazard_model(context: Context) -> None:
    database, workspace = context.database, context.workspace_id
    panel = loan_history.loan_history(ROWS).table
    panel = panel.with_columns(exposure=(pl.col("debt").sqrt() / 1000).round(3))
    last = panel.filter(pl.col("quarter") == pl.col("quarter").max(), ~pl.col("default"))
    book = last.drop("quarter", "default").rename({"loan": "id"}).with_columns(pl.col("age") + 1)
    named = history_import.HistoryImport(name="Demo loan history")
    labels = portfolio_import.PortfolioImport(
        name="Demo business loans", currency="SEK", unit="million"
    )
    save_history = history_import.prepare(context, *generated_source(panel), named, generated=True)
    save_book = portfolio_import.prepare(context, *generated_source(book), labels, generated=True)
    with database.begin() as session:
        history = session.get_one(StoredHistory, save_history(session)["history_id"])
        book_id = save_book(session)["portfolio_id"]
        stored = fitting.submit_fit(session, workspace, "Demo loan defaults", SPEC, history)
    run_job(database, stored.job_id)
    with database.begin() as session:
        model, portfolio = (
            session.get_one(StoredModel, stored.id),
            session.get_one(StoredPortfolio, book_id),
        )
        spec = StressSpec.model_validate(
            {"uncertainty": {"outer": 60, "inner": 2000}, "levels": [0.99], "draws": 10_000}
        )
        jobs = [
            fitting.submit_check(
                session,
                model,
                "industry-effects",
                {"exposure": "exposure", "fixed_lgd": 0.45, "draws": 2000},
            ).job_id,
            stress.submit(
                session, portfolio, model, [None], spec, name="What uncertainty adds"
            ).job_id,
        ]
    for job_id in jobs:
        run_job(database, job_id)
