"""A made-up credit cycle, drawn from the model of Åsberg Sommar and Shahnazarian (2009)."""

import numpy as np
import polars as pl

from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.demo.sources import demo_banks, generated_source
from tailwatch.engine.arrays import Floats
from tailwatch.jobs import fitting, series_import, stress
from tailwatch.jobs.context import Context
from tailwatch.jobs.runner import run_job
from tailwatch.models.vecm import VecmSpec
from tailwatch.scenarios import Scenario
from tailwatch.series import Frequency, Series, parse_period
from tailwatch.store import scenarios
from tailwatch.store.tables import StoredModel

NAME, CHECKS = "Demo credit cycle", ("forecast", "evaluation")
EDF, RATE, CPI, PRODUCTION = "Demo EDF", "Demo bill rate", "Demo CPI", "Demo industrial production"
UNITS = {EDF: "per cent", RATE: "per cent", CPI: "index", PRODUCTION: "index"}
MONTHS, LAST_MONTH, SEED = 240, "2025-12", 1494
"""Over twenty years most seeds drift to an absurd EDF. This one was picked because it stays
within 0.2 to 4.2%, and its tests find the relation."""
_LOG = [{"kind": "log"}]
SPEC = VecmSpec.model_validate(
    {
        "variables": [
            {"name": "EDF", "source": EDF, "steps": _LOG},
            {"name": "Bill rate", "source": RATE},
            {"name": "CPI", "source": CPI, "steps": _LOG},
            {"name": "Production", "source": PRODUCTION, "steps": _LOG},
        ],
        "lags": [1, 2, 5, 6],
        "rank": 1,
    }
)

# Their Appendix 2. Columns are the equations, in the order of the variables.
BETA, BETA_CONSTANT = np.array([1, -1.0841, -30.0009, 22.0265]), 70.9596
ALPHA = np.array([-0.06375, 0.009408, -1.11e-06, -0.00245])
DRIFT = np.array([0.01243, -0.00533, 0.000888, 0.004113])
GAMMA = np.array(  # (variable, lag, equation)
    [
        [
            [0.053327, 0.06509, 0.00198, -0.00887],
            [-0.01575, -0.131, -0.00099, -0.01792],
            [0.011637, -0.06766, 0.001602, -0.01509],
            [-0.13644, 0.030463, -0.00029, -0.00794],
        ],
        [
            [0.164029, 0.642813, 0.003366, -0.00044],
            [-0.16209, -0.13218, 9.71e-05, 0.004215],
            [0.12757, 0.149394, -0.00092, -0.00122],
            [-0.03116, -0.08816, -8.61e-05, 0.001807],
        ],
        [
            [-0.45858, -0.39609, 0.077999, 0.18397],
            [1.030785, 4.772407, -0.13908, -0.27444],
            [0.372754, 2.651221, 0.066178, 0.182219],
            [1.808998, -0.82136, 0.502338, -0.17895],
        ],
        [
            [0.129055, 0.201066, -0.01871, -0.36274],
            [0.722394, -0.64399, -0.05448, -0.25407],
            [0.505888, -0.51408, -0.01363, -0.1226],
            [-1.22083, 0.287994, 0.02263, -0.07238],
        ],
    ]
)
SIGMAS = np.array([0.10, 0.09, 0.003, 0.01])
"""Of the residuals, which are independent. The paper prints none: these give about its R²."""
_FIRST_EDF, _FIRST_RATE, _FIRST_CPI = 1.0, 3.5, 260.0


SUPPLY_SHOCK = Scenario.model_validate(
    {
        "name": "The demo's supply shock",
        "description": "For the credit cycle: prices rise, output falls, and the rate is raised.",
        "shocks": [
            {
                "variable": name,
                "given_as": "deviation",
                "values": np.linspace(0, by, 25)[1:].tolist(),
            }
            for name, by in {"Bill rate": 2.5, "CPI": 0.03, "Production": -0.05}.items()
        ],
    }
)


def install_credit_cycle(context: Context) -> None:
    """The four series, the model fitted to them, its checks, and a stress test of the banks."""
    database, saves = context.database, []
    for name, each in generate().items():
        table = pl.DataFrame(
            {
                "series": name,
                "period": each.periods,
                "value": each.values.round(4),
                "unit": each.unit,
            }
        )
        labels = {name: series_import.SeriesLabels(source=each.source)}
        asked = series_import.SeriesImport(labels=labels)
        saves.append(
            series_import.prepare(context, *generated_source(table), asked, generated=True)
        )
    with database.begin() as session:
        for save in saves:
            save(session)
        stored = fitting.submit_fit(session, context.workspace_id, NAME, SPEC)
    run_job(database, stored.job_id)
    with database.begin() as session:
        model = session.get_one(StoredModel, stored.id)
        jobs = [fitting.submit_check(session, model, each, {}).job_id for each in CHECKS]
        shock = scenarios.add(
            session, context.workspace_id, SUPPLY_SHOCK, stress.SCENARIO_COLOURS, generated=True
        )
        if banks := demo_banks(session):
            spec, name = StressSpec(levels=(0.99,)), "A turn in the credit cycle"
            jobs.append(stress.submit(session, banks, model, [None, shock], spec, name=name).job_id)
    for job_id in jobs:
        run_job(database, job_id)


def generate(months: int = MONTHS, seed: int = SEED) -> dict[str, Series]:
    """The series that `SPEC` needs, ending in `LAST_MONTH`. A longer run starts the same way."""
    levels = draw_levels(months, seed)
    last = parse_period(Frequency.MONTHLY, LAST_MONTH)
    ordinals = np.arange(last - months + 1, last + 1)
    return {
        name: Series(
            name,
            Frequency.MONTHLY,
            ordinals,
            column if name == RATE else np.exp(column),
            unit=unit,
            source="Generated for the demo",
        )
        for (name, unit), column in zip(UNITS.items(), levels.T, strict=True)
    }


def draw_levels(months: int, seed: int) -> Floats:
    """(months, variables) as the model has them, from a start on the long-run relation."""
    level = np.array([np.log(_FIRST_EDF), _FIRST_RATE, np.log(_FIRST_CPI), 0])
    level[3] = -(BETA @ level + BETA_CONSTANT) / BETA[3]
    lags, longest = np.array(SPEC.lags), max(SPEC.lags)
    changes = np.zeros((longest + months, len(level)))
    changes[longest:] = DRIFT + SIGMAS * np.random.default_rng(seed).normal(size=(months, 4))
    levels, gamma = np.empty((months, 4)), GAMMA.reshape(-1, 4)
    for month in range(months):
        now = longest + month
        changes[now] += ALPHA * (BETA @ level + BETA_CONSTANT)
        changes[now] += changes[now - lags].T.ravel() @ gamma
        levels[month] = level = level + changes[now]
    return levels
