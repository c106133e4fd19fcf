"""Puts the demo into the database, by the same path as a user's own files."""

from collections.abc import Callable

from sqlalchemy import select
from sqlalchemy.orm import Session

from tailwatch.analysis.run_spec import SimulationSpec
from tailwatch.demo import banking_system, economy
from tailwatch.demo.credit_cycle import install_credit_cycle
from tailwatch.demo.durations import install_durations
from tailwatch.demo.exercise import install_exercise
from tailwatch.demo.hazard import install_hazard_model
from tailwatch.demo.lending import install_lending_policy
from tailwatch.demo.merton import install_merton
from tailwatch.demo.policy_rate import install_policy_rule
from tailwatch.demo.sources import generated_source
from tailwatch.demo.stress import install_stress_test
from tailwatch.intake.portfolio import read_sector_map, sector_map_template
from tailwatch.intake.table import Source
from tailwatch.jobs import portfolio_import, series_import, simulation
from tailwatch.jobs.context import Context
from tailwatch.jobs.runner import run_job
from tailwatch.models.factor.spec import FactorModel
from tailwatch.series import Recipe
from tailwatch.store import derived_series, presets
from tailwatch.store.database import Database
from tailwatch.store.tables import (
    DEFAULT_WORKSPACE,
    Exercise,
    SeriesVersion,
    StoredHistory,
    StoredModel,
    StoredPortfolio,
)

_BY_INDUSTRY = {"asset_correlation": banking_system.ASSET_CORRELATIONS}
RUNS = {
    "No correlation": {"asset_correlation": 0},
    "Independent industries": {**_BY_INDUSTRY, "sector_correlation": 0},
    "Linked industries": {**_BY_INDUSTRY, "sector_correlation": 0.5},
    "Basel one factor": {},
}
RECIPES = {
    "Demo default rate": {
        "source": economy.BANKRUPTCIES,
        "steps": [{"kind": "default-rate", "firms": economy.FIRMS, "result_in": "percent"}],
    },
    "Demo GDP growth": {"source": economy.GDP, "steps": [{"kind": "growth", "over": "yearly"}]},
}
MODELS = {
    "selection-probit": ("judging a lender's policy", install_lending_policy),
    "duration": ("fitting the lives of loans", install_durations),
    "hazard": ("fitting a default model to a generated loan history", install_hazard_model),
    "vecm": ("fitting a credit cycle", install_credit_cycle),
    "sector-macro": ("fitting a macro model, and running a stress test", install_stress_test),
    "policy-rate": ("fitting a policy rule", install_policy_rule),
}


def install_demo(database: Database, say: Callable[[str], None]) -> None:
    """Adds the parts that are not there yet."""
    context = Context(database, DEFAULT_WORKSPACE)
    if not _has_generated(database, SeriesVersion):
        _install_economy(context)
    if not _has_generated(database, StoredPortfolio):
        say("generating five banks and running them; the first time, the demo takes about a minute")
        _install_banks(context)
    if not _has_generated(database, StoredHistory):
        install_merton(context)
    for kind, (doing, install) in MODELS.items():
        if not _has_generated(database, StoredModel, kind=kind):
            say(doing)
            install(context)
    if not _has_generated(database, Exercise):
        say("setting the banks' losses against their capital")
        install_exercise(context)


def _has_generated(
    database: Database,
    table: type[SeriesVersion | StoredPortfolio | StoredHistory | StoredModel | Exercise],
    **columns: str,
) -> bool:
    with database() as session:
        found = select(table.id).filter_by(generated=True, **columns)
        return session.scalar(found.limit(1)) is not None


def _install_economy(context: Context) -> None:
    saves = []
    for table in economy.generate_files():
        labels = {table["series"][0]: series_import.SeriesLabels(source="Generated for the demo")}
        asked = series_import.SeriesImport(labels=labels)
        saves.append(
            series_import.prepare(context, *generated_source(table), asked, generated=True)
        )
    with context.database.begin() as session:
        for save in saves:
            save(session)
        for name, recipe in RECIPES.items():
            derived_series.add(session, context.workspace_id, name, Recipe.model_validate(recipe))


def _install_banks(context: Context) -> None:
    asked = portfolio_import.PortfolioImport(
        name=banking_system.NAME, currency="SEK", unit="million"
    )
    save = portfolio_import.prepare(
        context, *generated_source(banking_system.generate_loans()), asked, generated=True
    )
    jobs = []
    with context.database.begin() as session:
        portfolio = session.get_one(StoredPortfolio, save(session)["portfolio_id"])
        _save_presets(session, context.workspace_id)
        for name, model in RUNS.items():
            spec = SimulationSpec(model=FactorModel.model_validate(model))
            jobs.append(simulation.submit(session, portfolio, spec, name=name).job_id)
    for job_id in jobs:
        run_job(context.database, job_id)


def _save_presets(session: Session, workspace_id: str) -> None:
    scale = banking_system.RATING_SCALE.model_dump(mode="json")
    presets.save(session, workspace_id, "rating scale", "Demo scale (generated)", scale)
    rules = read_sector_map(Source.from_frame(sector_map_template()))[0].model_dump(mode="json")
    presets.save(session, workspace_id, "sector map", "Demo NACE sectors", rules)
