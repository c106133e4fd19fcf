"""Spells from the dates on which loans began and ended."""

import numpy as np

from tailwatch.models.duration.likelihood import RUNNING, Spells
from tailwatch.models.duration.spec import IN_A_YEAR, DurationSpec
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.hazard.spec import LoanDates
from tailwatch.models.hazard.spells import refuse_hindsight
from tailwatch.models.hazard.timeline import days_of
from tailwatch.series.periods import EPOCH


def dated_spells(spec: DurationSpec, rows: Rows, notices: list[str]) -> Spells:
    dates = spec.dates
    assert dates
    assert spec.time_unit
    start, until = days_of(rows, dates.start, "dates.start"), (dates.observed_until - EPOCH).days
    rows.refuse(np.isnan(start), dates.start, "the loan has no start", "missing_date")
    rows.refuse(start > until, dates.start, "is after dates.observed_until", "date_order")
    day, exit = np.full(len(rows), np.nan), np.full(len(rows), RUNNING)
    # A defaulted loan is often closed later, so a default overrules the end date.
    for key, name in ("end", "prepayment"), ("default", "default"):
        if column := getattr(dates, key):
            own = days_of(rows, column, f"dates.{key}")
            rows.refuse(own < start, column, "is before the loan's start", "date_order")
            if reopened := int((day < own).sum()):
                notices.append(
                    f"{reopened:,} loans default after their end, and count as defaults."
                )
            day = np.where(np.isnan(own), day, own)
            exit = np.where(np.isnan(own), exit, spec.exit_names.index(name))
    if late := int((day > until).sum()):
        notices.append(f"{late:,} loans end after {dates.observed_until}, and count as running.")
    if dates.default:
        covariates = (name for formula in spec.formulas for name in formula.columns)
        refuse_hindsight(rows, LoanDates(start=dates.start, default=dates.default), covariates)
    ended, unit = day <= until, IN_A_YEAR[spec.time_unit] / IN_A_YEAR["days"]
    days = np.where(ended, day, until) - start
    # One that ends on its first day lasted somewhere between no time and a day.
    upper = np.where(ended, np.maximum(days, 1), np.inf)
    return Spells(days * unit, upper * unit, np.where(ended, exit, RUNNING))
