"""The demo's capital, and the exercise that the home page shows."""

from datetime import date

from sqlalchemy import select

from tailwatch.banks import BankFigures
from tailwatch.demo import stress
from tailwatch.demo.reverse import install_reverse_stress
from tailwatch.demo.sources import demo_banks
from tailwatch.jobs.context import Context
from tailwatch.jobs.exercise_request import ExerciseRequest, submit
from tailwatch.jobs.runner import run_job
from tailwatch.store import banks, portfolios, scenarios
from tailwatch.store.tables import StoredModel

AS_OF = date(2025, 12, 31)
BALANCE_SHEETS = {
    # The mean risk weight, the CET1 ratio, and a year's income over the exposure.
    "Demo Bank Nord": (0.55, 0.175, 0.011),
    "Demo Bank Syd": (0.60, 0.150, 0.010),
    "Demo Bank Väst": (0.62, 0.130, 0.009),
    "Demo Fastighetsbank": (0.45, 0.125, 0.006),
    "Demo Sparbank": (0.70, 0.120, 0.009),
}
COMPARED = (stress.REPLAY.name, "Extreme GDP and rate shock")
SETTINGS = {"horizon": 8, "levels": [0.99], "hurdles": {"cet1_ratio": 0.08}}


def install_exercise(context: Context) -> None:
    """Does nothing if someone has deleted the demo's banks or their model."""
    database, workspace = context.database, context.workspace_id
    with database.begin() as session:
        portfolio = demo_banks(session)
        model = session.scalar(select(StoredModel).filter_by(generated=True, name=stress.MODEL))
        if portfolio is None or model is None:
            return
        loans = portfolios.load(database, portfolio).table
        exposures = loans.select("bank", "exposure").group_by("bank").sum().sort("bank")
        banks.add(session, workspace, [_capital(*row) for row in exposures.rows()], generated=True)
        found = (scenarios.versions(session, workspace, name) for name in COMPARED)
        asked = {
            "name": "Five banks, two bad years",
            "portfolio_ids": [portfolio.id],
            "model_id": model.id,
            "scenario_ids": [None, *(versions[-1].id for versions in found if versions)],
        }
        request = ExerciseRequest.model_validate(asked | SETTINGS)
        stored = submit(session, database, workspace, request)
    run_job(database, stored.job_id)
    install_reverse_stress(context, stored.id)


def _capital(bank: str, exposure: float) -> BankFigures:
    weight, ratio, income = BALANCE_SHEETS[bank]
    return BankFigures(
        bank=bank,
        as_of=AS_OF,
        cet1=round(exposure * weight * ratio),
        rwa=round(exposure * weight),
        pre_provision_income=round(exposure * income),
        currency="SEK",
        unit="million",
    )
