"""Any of the three layouts of a history as checked loan-periods."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.errors import InputError, Problem
from tailwatch.models.formulas import Formula, parse_formula
from tailwatch.models.formulas.columns import Rows, missing_values
from tailwatch.models.formulas.evaluation import Evaluator
from tailwatch.models.formulas.expressions import parse_expression, refuse
from tailwatch.models.formulas.learning import incomplete_rows
from tailwatch.models.hazard.spec import LOAN_AGE, WHOLE_BOOK, HazardSpec
from tailwatch.models.hazard.spells import expand, refuse_hindsight
from tailwatch.models.hazard.timeline import Timeline, loan_ages, read_periods
from tailwatch.models.history_data import HistoryData
from tailwatch.models.timeseries.sample import Mask
from tailwatch.series import Frequency


@dataclass(frozen=True, eq=False)
class LoanPeriods:
    covariates: Rows
    timeline: Timeline
    period: Ints
    segment: pl.Series
    defaults: Floats
    trials: Floats

    def take(self, which: Mask) -> Self:
        if which.all():
            return self
        return replace(
            self,
            covariates=self.covariates.take(which),
            period=self.period[which],
            segment=self.segment.filter(pl.Series(which)),
            defaults=self.defaults[which],
            trials=self.trials[which],
        )


def loan_periods(spec: HazardSpec, data: HistoryData, notices: list[str]) -> LoanPeriods:
    formula, rows = parse_formula(spec.formula), Rows(data.table, data.row_numbers)
    if not len(rows):
        raise InputError("The history has no rows.")
    _check_names(spec, formula, rows, data)
    if spec.segment:
        rows.column(spec.segment, "segment")
        segment = rows.labels(spec.segment)
    else:
        segment = pl.repeat(WHOLE_BOOK, len(rows), eager=True)
    read = _from_dates if spec.dates else _from_panel
    found = read(spec, formula, rows, segment, notices)
    inside = np.ones(len(found.period), dtype=bool)
    if spec.first:
        inside &= found.period >= found.timeline.ordinal(spec.first)
    if spec.last:
        inside &= found.period <= found.timeline.ordinal(spec.last)
    found = _complete(spec, formula, found.take(inside & (found.trials != 0)), notices)
    if not len(found.period):
        raise InputError('No loan is at risk in the periods to fit. Check "first" and "last".')
    return found


def _check_names(spec: HazardSpec, formula: Formula, rows: Rows, data: HistoryData) -> None:
    series = {*data.series, *(each.name for each in spec.variables)}
    for name in formula.columns:
        if name in formula.outcome_columns or (spec.dates and name == spec.dates.default):
            refuse(f'"{name}" tells the outcome, so it cannot also explain it')
        if name in series and name not in rows.table.columns:
            refuse(f'"{name}" is a series, not a column; list it under "macro" instead')
    if LOAN_AGE not in formula.columns:
        if spec.age:
            refuse(f'{LOAN_AGE} is not used, though "age" is given; add bands({LOAN_AGE}, 1, 2, 3)')
    elif spec.age_column != LOAN_AGE and LOAN_AGE in rows.table.columns:
        refuse(f'{LOAN_AGE} is worked out from "{spec.age_column}"; rename the column of that name')


def _from_dates(
    spec: HazardSpec, formula: Formula, rows: Rows, segment: pl.Series, notices: list[str]
) -> LoanPeriods:
    assert spec.dates is not None
    if formula.outcome not in (None, "`default`", f"`{spec.dates.default}`"):
        refuse('the left side must be "default" or empty, because the dates give the outcome')
    if spec.loan:
        ids = rows.column(spec.loan, "loan")
        repeated = (~ids.is_first_distinct() & ids.is_not_null()).to_numpy()
        rows.refuse(repeated, spec.loan, "the loan has an earlier row too", "repeated_loan")
    timeline = Timeline(Frequency(spec.frequency) if spec.frequency else None)
    frequency = timeline.length("to expand the loans")
    loan, period, age, defaults = expand(rows, spec.dates, frequency, notices)
    names = [name for name in formula.columns if name != LOAN_AGE]
    refuse_hindsight(rows, spec.dates, names)
    covariates = rows.only(names).take(loan).with_column(LOAN_AGE, age)
    trials = np.ones(len(loan))
    return LoanPeriods(covariates, timeline, period, segment.gather(loan), defaults, trials)


def _from_panel(
    spec: HazardSpec, formula: Formula, rows: Rows, segment: pl.Series, notices: list[str]
) -> LoanPeriods:
    assert spec.period is not None
    stated = Frequency(spec.frequency) if spec.frequency else None
    timeline, period = read_periods(rows, spec.period, stated, notices)
    defaults, trials = _counts(spec, formula, rows)
    covariates = rows.only(name for name in formula.columns if name != LOAN_AGE)
    kept = np.ones(len(rows), dtype=bool)
    if spec.loan:
        kept, earlier = _follow_loans(spec, rows, period, defaults, notices)
        covariates = covariates.take(earlier) if spec.covariate_lag else covariates
    if LOAN_AGE in formula.columns:
        ages = loan_ages(rows, spec.age_column, spec.age_unit, timeline, period)
        covariates = covariates.with_column(LOAN_AGE, ages)
    return LoanPeriods(covariates, timeline, period, segment, defaults, trials).take(kept)


def _counts(spec: HazardSpec, formula: Formula, rows: Rows) -> tuple[Floats, Floats]:
    if formula.outcome is None:
        refuse("the left side must name the column of defaults, as in default ~ score")
    node, name = parse_expression(formula.outcome), formula.outcome_columns[0]
    defaults = Evaluator(rows, {each: rows.kind(each) for each in node.columns}, {}).values(node)
    if not spec.trials:
        advice = 'is neither 0 nor 1; for counts, set "trials" to the column of loans at risk'
        bad = ~np.isin(defaults, (0, 1)) & ~np.isnan(defaults)
        rows.refuse(bad, name, lambda at: f"{defaults[at]:g} {advice}", "not_an_outcome")
        return defaults, np.ones(len(rows))
    rows.column(spec.trials, "trials")
    trials = rows.values(spec.trials)
    for column, counts in ((name, defaults), (spec.trials, trials)):
        bad = (counts < 0) | (counts % 1 > 0)
        rows.refuse(bad, column, "must be a whole number, 0 or more", "not_a_count")
    rows.refuse(defaults > trials, name, f'is more than "{spec.trials}"', "not_a_count")
    return defaults, trials


def _follow_loans(
    spec: HazardSpec, rows: Rows, period: Ints, defaults: Floats, notices: list[str]
) -> tuple[Mask, Ints]:
    """The rows to keep, and the row that each takes its covariates from."""
    assert spec.loan is not None
    ids = rows.column(spec.loan, "loan")
    rows.refuse(ids.is_null().to_numpy(), spec.loan, "names no loan", "missing_loan")
    loan, elapsed = ids.rank("dense").to_numpy().astype(np.int64), period - period.min()
    key = loan * (elapsed.max() + spec.covariate_lag + 1) + elapsed
    repeated = ~pl.Series(key).is_first_distinct().to_numpy()
    rows.refuse(repeated, spec.loan, "the loan has an earlier row for this period", "repeated_loan")
    failed = np.full(loan.max() + 1, np.iinfo(np.int64).max)
    np.minimum.at(failed, loan[defaults == 1], period[defaults == 1])
    late = (period > failed[loan]) & (spec.after_default != "keep")
    if late.any() and spec.after_default == "refuse":
        raise InputError(
            Problem(
                cause=f"this row follows the loan's default, as {late.sum():,} do in all. Keep "
                "them only if the loans were cured and at risk again.",
                code="after_default",
                row=int(rows.numbers[late][0]),
                option="after_default",
                choices=("drop", "keep"),
            )
        )
    if late.any():
        notices.append(f"{late.sum():,} rows after their loan's first default are left out.")
    order = np.argsort(key)
    earlier = order[np.searchsorted(key[order], key - spec.covariate_lag)]
    has_past = key[earlier] == key - spec.covariate_lag
    if (lost := ~has_past & ~late).any():
        notices.append(
            f"{lost.sum():,} rows, with {np.nansum(defaults[lost]):,.0f} defaults, have no earlier "
            "row to take covariates from, and are left out."
        )
    return has_past & ~late, earlier


def _complete(
    spec: HazardSpec, formula: Formula, found: LoanPeriods, notices: list[str]
) -> LoanPeriods:
    gaps = incomplete_rows(formula, found.covariates)
    for name, absent in (
        (next(iter(formula.outcome_columns), ""), np.isnan(found.defaults)),
        (spec.trials, np.isnan(found.trials)),
        (spec.segment, found.segment.is_null().to_numpy()),
    ):
        if name and absent.any():
            gaps[name] = absent
    if not gaps:
        return found
    numbers = found.covariates.numbers
    if spec.missing == "refuse":
        raise missing_values(numbers, gaps)
    lost = np.logical_or.reduce(list(gaps.values()))
    notices.append(
        f"{len(np.unique(numbers[lost])):,} rows, with {np.nansum(found.defaults[lost]):,.0f} of "
        f"{np.nansum(found.defaults):,.0f} defaults, lack {' or '.join(gaps)} and are left out."
    )
    return found.take(~lost)
