"""Consumer loans generated from Roszbach (1998), essay 3; their model; and their profit."""

import numpy as np
import polars as pl

from tailwatch.demo.sources import generated_source
from tailwatch.jobs import fitting, history_import
from tailwatch.jobs.context import Context
from tailwatch.jobs.runner import run_job
from tailwatch.models.duration import DurationSpec
from tailwatch.store.tables import StoredHistory, StoredModel

LOANS = 4786
PREPAYMENT = {
    "married": -0.127,
    "log(income)": -0.402,
    "capital_income": -0.125,
    "log(1 + inquiries)": 0.192,
    "log(1 + other_loans)": 0.354,
    "limit_used": 0.004,
    "guarantor": 0.184,
    "amount": 0.022 / 1000,
}
"""Eight terms of Table 4's log-logistic model, with the amount in kronor."""
SIGMA = float(np.sqrt(3 * 0.85) / np.pi)
"""Table 4 gives the variance of log time, which is σ²π²/3."""
INTERCEPT = 7.57
"""So that the average applicant's median is Table 5's 38 weeks."""
DEFAULT = {"Intercept": 6.9, "log(1 + inquiries)": -0.4}
"""Ours, as the essay has no such law. About 1% of the loans are seen to default, as there."""
RECORDED = 751 / (751 + 3605)
"""The share of prepayments whose date the lender had kept."""
SPEC = DurationSpec(
    formula="~ " + " + ".join(PREPAYMENT),
    distribution="loglogistic",
    lower="weeks_from",
    upper="weeks_to",
    competing="status",
    competing_value="default",
    competing_formula="~ log(1 + inquiries)",
    exit="prepayment",
    time_unit="weeks",
)
TERMS = {
    "amount_column": "amount",
    "interest_rate": 0.3136,
    "free_months": 3,
    "repayment": "over-life",
    "monthly_fee": 17,
    "discount_rate": 0.1063,
    "funding_rate": 0,
    "opening_cost": 178,
    "monthly_cost": 10,
    "lgd": 0.587,
}
"""Appendix A's. It does not give the last three, which are set to match its two returns."""


def consumer_loans(count: int = LOANS, seed: int = 1998) -> pl.DataFrame:
    """The covariates are independent, with about the means of Table 2."""
    rng = np.random.default_rng(seed)
    loans = {
        "married": 1.0 * (rng.random(count) < 0.57),
        "income": rng.lognormal(np.log(190_000), 0.35, count).round(-2),
        "capital_income": 1.0 * (rng.random(count) < 0.18),
        "inquiries": 1.0 * rng.poisson(4, count),
        "other_loans": 1.0 * rng.poisson(3.1, count),
        "limit_used": (100 * rng.beta(0.4, 0.85, count)).round(),
        "guarantor": 1.0 * (rng.random(count) < 0.08),
        "amount": rng.lognormal(np.log(5700), 0.45, count).clip(3000, 30_000).round(-2),
    }
    terms = loans | {"log(income)": np.log(loans["income"])}
    terms |= {f"log(1 + {name})": np.log1p(loans[name]) for name in ("inquiries", "other_loans")}
    index = INTERCEPT + sum(beta * terms[name] for name, beta in PREPAYMENT.items())
    risk = DEFAULT["Intercept"] + DEFAULT["log(1 + inquiries)"] * terms["log(1 + inquiries)"]
    prepaid, failed = np.exp([index, risk] + SIGMA * rng.logistic(size=(2, count)))
    watched = rng.integers(58, 162, count)
    time = np.minimum(prepaid, failed)
    status = np.where(time > watched, "active", np.where(failed < prepaid, "default", "prepaid"))
    undated = (status == "prepaid") & (rng.random(count) > RECORDED)
    week = np.maximum(time.round(1), 0.1)
    outcome = {
        "weeks_from": np.where(undated, 0, np.minimum(week, watched)),
        "weeks_to": np.where(status == "active", np.nan, np.where(undated, watched, week)),
        "status": status,
    }
    names = [f"C{number:05}" for number in range(1, count + 1)]
    return pl.DataFrame({"loan": names, **loans, **outcome}, nan_to_null=True)


def install_durations(context: Context) -> None:
    database, named = context.database, history_import.HistoryImport(name="Demo consumer loans")
    source = generated_source(consumer_loans())
    save = history_import.prepare(context, *source, named, generated=True)
    with database.begin() as session:
        history = session.get_one(StoredHistory, save(session)["history_id"])
        name = "Demo time to prepayment"
        stored = fitting.submit_fit(session, context.workspace_id, name, SPEC, history)
    run_job(database, stored.job_id)
    with database.begin() as session:
        model = session.get_one(StoredModel, stored.id)
        job_id = fitting.submit_check(session, model, "profit", TERMS).job_id
    run_job(database, job_id)
