"""Expected profit on a model's own loans, or on new applicants."""

from collections.abc import Callable
from typing import get_args

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.errors import InputError, Problem
from tailwatch.models.duration import cautions, curves
from tailwatch.models.duration.estimation import joined_pieces
from tailwatch.models.duration.model import DurationModel
from tailwatch.models.duration.nonparametric import nonparametric
from tailwatch.models.duration.optimum import optimum
from tailwatch.models.duration.profit.expectation import expectation
from tailwatch.models.duration.profit.results import ProfitResult
from tailwatch.models.duration.profit.summary import summarise
from tailwatch.models.duration.profit.terms import LARGEST_AMOUNT, ProfitTerms, payoffs
from tailwatch.models.duration.risks import Risks
from tailwatch.models.duration.sample import sample_of
from tailwatch.models.duration.scoring import applicants_of
from tailwatch.models.duration.spec import IN_A_YEAR, DurationSpec, ExitName, TimeUnit
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.history_data import HistoryData
from tailwatch.models.timeseries.results import Caution

MUCH_UNSEEN = 0.1
_QUESTIONS = {
    "exit": ("Is the model's exit a default or a prepayment?", get_args(ExitName)),
    "time_unit": ("What unit are the model's times in?", get_args(TimeUnit)),
}


def profit(
    spec: DurationSpec,
    data: HistoryData,
    terms: ProfitTerms,
    progress: Callable[[float], None] | None = None,
) -> ProfitResult:
    """Of loans like those in the history, as they stood when they were granted."""
    terms, sample = _settled(spec, terms), sample_of(spec, data)
    amounts = _amounts(terms, sample.rows)
    found = optimum(sample, spec.distribution, nonparametric(sample.spells, len(sample.designs)))
    notices = (*sample.notices, *joined_pieces(spec, found))
    warnings = (*[cautions.NOT_CONVERGED] * (not found.converged), *cautions.no_end_dates(spec))
    longest = float(sample.spells.last_seen.max())
    return _profit(found.risks, longest, terms, amounts, notices, warnings, progress)[0]


def applicants_profit(
    model: DurationModel, table: pl.DataFrame, terms: ProfitTerms, rows: Ints | None = None
) -> tuple[ProfitResult, pl.DataFrame]:
    """The summary, and a row of figures for each of the table's."""
    terms, found = _settled(model.spec, terms), applicants_of(model, table, rows)
    amounts = _amounts(terms, found.rows)
    result, figures = _profit(
        found.risks, model.longest_time, terms, amounts, found.notices, found.warnings
    )
    return result, found.frame(figures)


def _settled(spec: DurationSpec, terms: ProfitTerms) -> ProfitTerms:
    settled = {}
    for key, (question, choices) in _QUESTIONS.items():
        fitted, asked = getattr(spec, key), getattr(terms, key)
        if fitted and asked and fitted != asked:
            raise InputError(f'{key} is "{asked}" in the terms, but "{fitted}" in the model')
        if not (fitted or asked):
            cause = f'{question} Give "{key}" in the terms or the spec: {", ".join(choices)}.'
            raise InputError(Problem(cause=cause, code=f"unknown_{key}"))
        settled[key] = fitted or asked
    return terms.model_copy(update=settled)


def _amounts(terms: ProfitTerms, rows: Rows) -> Floats:
    if (name := terms.amount_column) is None:
        return np.full(len(rows), terms.amount, dtype=float)
    amounts = rows.values(name)
    usable = (amounts > 0) & (amounts <= LARGEST_AMOUNT)
    rows.refuse(~usable, name, "must be an amount above zero", "bad_amount")
    return amounts


def _profit(
    risks: Risks,
    longest: float,
    terms: ProfitTerms,
    amounts: Floats,
    notices: tuple[str, ...],
    warnings: tuple[Caution, ...],
    progress: Callable[[float], None] | None = None,
) -> tuple[ProfitResult, dict[str, Floats]]:
    assert terms.time_unit
    month, alone = IN_A_YEAR[terms.time_unit] / 12, len(risks) == 1
    default = 0 if terms.exit == "default" else None if alone else 1
    found = expectation(risks, default, month, amounts, payoffs(terms), progress)
    if alone:
        message = (
            "The model has no prepayment, so every loan that does not default runs to its term."
            if default == 0
            else "The model has no defaults, so no credit loss is counted."
        )
        advice = " Name the competing exit in the model to count it."
        warnings += (Caution(code="one_exit", message=message + advice),)
    unseen = np.exp(-curves.cumulative_hazards(risks, np.log([longest])).sum(axis=0)).mean()
    if month * terms.term_months > longest and unseen > MUCH_UNSEEN:
        message = (
            f"The data ends after {longest / month:,.1f} months, when {unseen:.0%} of the loans "
            "still run. What they earn after that rests on the law's shape alone."
        )
        warnings += (Caution(code="beyond_data", message=message),)
    if max(terms.interest_rate, terms.discount_rate, terms.funding_rate or 0) >= 1:
        message = "A rate is 100% a year or more. Rates are fractions: 0.02 is 2%."
        warnings += (Caution(code="high_rate", message=message),)
    if not (terms.discount_rate if terms.funding_rate is None else terms.funding_rate):
        notices += ("The money lent is taken to cost the lender nothing.",)
    return summarise(terms, amounts, found, notices, warnings), found.loans
