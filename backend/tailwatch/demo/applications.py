"""Applications for store credit, generated from the estimates in Roszbach's thesis (1998).

Granting and `default` follow essay 1's Table 4. `days` and `failed` follow essay 2's Table 6. The
essays describe the same loans in two ways that cannot both hold exactly, so `default` and `failed`
differ for a few loans. docs/selection-models.md lists what had to be chosen.
"""

from collections.abc import Mapping

import numpy as np
import polars as pl

from tailwatch.demo.sources import generated_source
from tailwatch.engine.arrays import Floats
from tailwatch.jobs import fitting, history_import
from tailwatch.jobs.context import Context
from tailwatch.jobs.runner import run_job
from tailwatch.models.selection import SelectionProbitSpec, SelectionSurvivalSpec
from tailwatch.store.tables import StoredHistory

ROWS, SEED = 13_338, 2002
"""At this size ρ runs to its bound in some samples. The seed is one where it does not."""
REPAYMENT_RHO, SURVIVAL_RHO, SIGMA = -0.9234, -0.9855, 1.0961
_TERMS: dict[str, tuple[float | None, float | None, float | None]] = {
    # Granting, repayment, ln(days). Money is in thousands of kronor.
    "Intercept": (-0.2374, 2.29, 9.0647),
    "age": (-0.004303, 0.006892, None),
    "male": (-0.2003, -0.02456, 0.02395),
    "married": (None, None, 0.3449),
    "divorced": (-0.02588, -0.238, -0.00873),
    "house": (0.06391, -0.02019, -0.0233),
    "big_city": (-0.2382, -0.03724, 0.02325),
    "inquiries": (-0.008123, -0.1, -0.09673),
    "entrepreneur": (0.5223, 0.2065, 0.1623),
    "income": (0.008928, -0.002392, -0.002862),
    "income_change": (-0.002336, 0.002233, 0.001846),
    "capital_income": (-0.2776, 0.1189, 0.1948),
    "debt_to_income": (0.00006548, -0.00009135, None),
    "no_loans": (-2.244, -0.659, -0.3277),
    "limit": (-0.008381, 0.005064, 0.005614),
    "loans": (0.0842, 0.2698, 0.25869),
    "utilisation": (-0.007746, -0.01197, -0.01223),
    "guarantor": (0.13, 0.4374, 0.3736),
    "amount": (None, -0.006637, -0.006995),
}
GRANTING, REPAYMENT, SURVIVAL = (
    {name: value for name, row in _TERMS.items() if (value := row[at]) is not None}
    for at in range(3)
)


def _formula(left: str, terms: Mapping[str, float]) -> str:
    return f"{left} ~ {' + '.join(name for name in terms if name != 'Intercept')}"


PROBIT_SPEC = SelectionProbitSpec(
    selection=_formula("granted", GRANTING), outcome=_formula("default", REPAYMENT)
)
SURVIVAL_SPEC = SelectionSurvivalSpec(
    selection=_formula("granted", GRANTING), outcome=_formula("days", SURVIVAL), event="failed"
)
_GRANTING_TRUTH = {f"selection:{name}": value for name, value in GRANTING.items()}
# The thesis codes repayment as 1. With default as 1, its coefficients and ρ change sign.
PROBIT_TRUTH = _GRANTING_TRUTH | {n: -v for n, v in REPAYMENT.items()} | {"rho": -REPAYMENT_RHO}
SURVIVAL_TRUTH = _GRANTING_TRUTH | SURVIVAL | {"sigma": SIGMA, "rho": SURVIVAL_RHO}


def install_applications(context: Context) -> tuple[str, str]:
    """Gives the ids of the probit model and the survival model."""
    database, workspace = context.database, context.workspace_id
    named = history_import.HistoryImport(name="Demo loan applications")
    save = history_import.prepare(context, *generated_source(applications()), named, generated=True)
    with database.begin() as session:
        history = session.get_one(StoredHistory, save(session)["history_id"])
        probit, survival = (
            fitting.submit_fit(session, workspace, f"Demo granting and {name}", spec, history)
            for name, spec in (("default", PROBIT_SPEC), ("survival", SURVIVAL_SPEC))
        )
    for model in (probit, survival):
        run_job(database, model.job_id)
    return probit.id, survival.id


def applications(rows: int = ROWS, seed: int = SEED) -> pl.DataFrame:
    """`amount`, `default`, `days` and `failed` are empty for the rejected."""
    random = np.random.default_rng(seed)
    people = _applicants(rows, random)

    def index(terms: Mapping[str, float]) -> Floats:
        return np.asarray(sum(value * people.get(name, 1.0) for name, value in terms.items()))

    # Both outcomes share their own noise, so that they agree as far as they can.
    whim, luck = random.standard_normal((2, rows))
    repays, lasts = (r * whim + np.sqrt(1 - r * r) * luck for r in (REPAYMENT_RHO, SURVIVAL_RHO))
    life = np.exp(index(SURVIVAL) + SIGMA * lasts)
    # Applications came in from September 1994 to August 1995, and were seen on 9 October 1996.
    followed = random.integers(405, 770, rows)
    table = pl.DataFrame(
        {
            "id": np.arange(rows) + 1,
            "granted": index(GRANTING) + whim > 0,
            "default": index(REPAYMENT) + repays < 0,
            "days": np.maximum(np.minimum(life, followed).round(), 1),
            "failed": life <= followed,
            **people,
        }
    ).with_columns(pl.col(pl.Boolean).cast(pl.Int8))
    unseen = ("amount", "default", "days", "failed")
    return table.with_columns(pl.when(pl.col("granted") == 1).then(name) for name in unseen)


def _applicants(rows: int, random: np.random.Generator) -> dict[str, Floats]:
    """Near the means and spreads of the thesis's Table 2, which gives no correlations."""

    def share(probability: float | Floats) -> Floats:
        return (random.random(rows) < probability).astype(np.float64)

    def skewed(mean: float, spread: float) -> Floats:
        return random.gamma((mean / spread) ** 2, spread**2 / mean, rows)

    married, borrows = share(0.47), share(0.92)
    income = np.maximum(skewed(163, 78) * (0.7 + 0.3 * borrows), 5).round(1)
    loans = borrows * (1 + random.negative_binomial(4, 4 / 6.6, rows))
    limit = (loans**0.5 * skewed(39, 42)).round(1)
    # These two links bring the granted loans' utilisation and default rate near the thesis's.
    utilisation = (borrows * np.clip(random.normal(95 - 0.2 * income, 33), 0, 124)).round()
    inquiries = 1.0 + random.poisson(0.6 * loans + skewed(1.75, 1.2))
    return {
        "age": np.minimum(18 + skewed(21.8, 12.5), 84).round(),
        "male": share(0.635),
        "married": married,
        "divorced": (1 - married) * share(0.255),
        "house": share(0.4),
        "big_city": share(0.39),
        "inquiries": inquiries,
        "entrepreneur": share(0.03),
        "income": income,
        "income_change": random.normal(7, 34, rows).round(1),
        "capital_income": share(0.095),
        "debt_to_income": (limit * utilisation / income).round(1),
        "no_loans": 1 - borrows,
        "limit": limit,
        "loans": loans,
        "utilisation": utilisation,
        "guarantor": share(0.15),
        "amount": np.minimum(3 + skewed(4.1, 3.8), 30).round(1),
    }
