"""A made-up central bank that follows a known rule, the rule fitted, and a scenario from it."""

import numpy as np
import polars as pl
from sqlalchemy import select

from tailwatch.demo import economy
from tailwatch.demo.sources import generated_source
from tailwatch.jobs import fitting, series_import, stress
from tailwatch.jobs.context import Context
from tailwatch.jobs.runner import run_job
from tailwatch.models.policy_rate import PolicyRateModel, PolicyRateSpec
from tailwatch.scenarios.policy_rate import PolicyRateScenarioSpec, rate_scenario
from tailwatch.store import models, scenarios
from tailwatch.store import series as library
from tailwatch.store.tables import StoredModel

RATE = "Demo repo rate"
TRUTH = {"Intercept": 0.0, "growth": 0.07, "last_rate": 0.96, "last_change": 0.25, "sigma": 0.1}
SPEC = PolicyRateSpec.model_validate(
    {
        "rate": RATE,
        "formula": "~ growth + last_rate + last_change",
        "form": "level",
        "edges": [-0.375, -0.125, 0.125, 0.375],
        "regressors": [
            {
                "name": "growth",
                "source": economy.GDP,
                "steps": [{"kind": "growth", "over": "yearly"}],
                "delay_days": 45,
            }
        ],
    }
)
SCENARIO = PolicyRateScenarioSpec(name="The demo rule's mean path", series=economy.POLICY_RATE)


def generate_rate(gdp: np.ndarray, seed: int = 1998) -> pl.DataFrame:
    """Monthly, in quarter points. A quarter's GDP is known from the third month after it."""
    rng = np.random.default_rng(seed)
    growth = 100 * (gdp[4:] / gdp[:-4] - 1)
    months, rates = range(16, 3 * len(gdp)), [4.0]
    change = 0.0
    for month in months[1:]:
        wanted = (
            TRUTH["Intercept"]
            + TRUTH["growth"] * growth[(month - 2) // 3 - 5]
            + TRUTH["last_rate"] * rates[-1]
            + TRUTH["last_change"] * change
            + TRUTH["sigma"] * rng.normal()
        )
        change = round(4 * (wanted - rates[-1])) / 4
        rates.append(rates[-1] + change)
    periods = [f"{economy.FIRST_YEAR + month // 12}-{month % 12 + 1:02}" for month in months]
    return pl.DataFrame({"series": RATE, "period": periods, "value": rates, "unit": "per cent"})


def install_policy_rule(context: Context) -> None:
    """After the stress test, whose model the scenario is made for."""
    database, workspace = context.database, context.workspace_id
    with database() as session:
        gdp = library.load(library.require(session, workspace, economy.GDP)).values
    labels = {RATE: series_import.SeriesLabels(source="Generated for the demo")}
    asked = series_import.SeriesImport(labels=labels)
    save = series_import.prepare(
        context, *generated_source(generate_rate(gdp)), asked, generated=True
    )
    with database.begin() as session:
        save(session)
        stored = fitting.submit_fit(session, workspace, "Demo policy rule", SPEC)
    run_job(database, stored.job_id)
    with database.begin() as session:
        rule = models.load(session.get_one(StoredModel, stored.id))
        macro = session.scalar(
            select(StoredModel).filter_by(generated=True, name="Demo industries")
        )
        if macro and isinstance(rule, PolicyRateModel):
            scenario, _ = rate_scenario(rule, SCENARIO, models.load(macro))
            scenarios.add(session, workspace, scenario, stress.SCENARIO_COLOURS, generated=True)
