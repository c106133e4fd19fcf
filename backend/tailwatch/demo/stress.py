"""The demo's macro model, scenarios and stress test."""

from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.demo import banking_system, economy
from tailwatch.demo.sources import demo_banks
from tailwatch.jobs import fitting, stress
from tailwatch.jobs.context import Context
from tailwatch.jobs.runner import run_job
from tailwatch.models.sector_macro import SectorMacroSpec
from tailwatch.scenarios import Scenario, standard_scenarios
from tailwatch.store import models, scenarios
from tailwatch.store.tables import StoredModel

MODEL = "Demo industries"
SPEC = SectorMacroSpec.model_validate(
    {
        "rates": [
            {"name": name, "source": economy.rate_of(name)} for name in banking_system.INDUSTRIES
        ],
        "macro": [
            {"name": "GDP growth", "source": economy.GDP, "steps": [{"kind": "growth"}]},
            {
                "name": "Policy rate",
                "source": economy.POLICY_RATE,
                "steps": [{"kind": "frequency-down", "method": "mean"}],
            },
        ],
        "lags": 2,
        "regressors": [
            {"variable": "GDP growth", "sign": "negative"},
            {"variable": "Policy rate", "lags": [1], "sign": "positive"},
        ],
    }
)
REPLAY = Scenario.model_validate(
    {
        "name": "The demo's 2008 again",
        "description": "GDP grows as it did in the generated slump of 2008Q3 to 2009Q4.",
        "replay": {"first": "2008Q3", "last": "2009Q4", "variables": ["GDP growth"]},
    }
)
COMPARED = ("Moderate GDP shock", "Extreme rate shock", REPLAY.name, "Extreme GDP and rate shock")


def install_stress_test(context: Context) -> None:
    database, workspace = context.database, context.workspace_id
    with database.begin() as session:
        stored = fitting.submit_fit(session, workspace, MODEL, SPEC)
    run_job(database, stored.job_id)
    with database.begin() as session:
        model = session.get_one(StoredModel, stored.id)
        saved = {
            each.name: scenarios.add(
                session, workspace, each, stress.SCENARIO_COLOURS, generated=True
            )
            for each in [*standard_scenarios(models.load(model)), REPLAY]
        }
        if (portfolio := demo_banks(session)) is None:
            return
        spec = StressSpec(horizon=8, levels=(0.99,), lgd_sweep=(0.25, 0.45, 0.65))
        compared = [None, *(saved[name] for name in COMPARED)]
        jobs = [
            fitting.submit_check(session, model, "backtest", {"last": "2008Q2"}).job_id,
            stress.submit(session, portfolio, model, compared, spec, name="Two bad years").job_id,
        ]
    for job_id in jobs:
        run_job(database, job_id)
