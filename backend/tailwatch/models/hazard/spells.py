"""One row a loan, expanded to one row for each period in which it was at risk."""

from collections.abc import Iterable
from datetime import timedelta

import numpy as np

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.errors import InputError, Problem
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.hazard.spec import LoanDates
from tailwatch.models.hazard.timeline import days_of, periods_of
from tailwatch.series import Frequency, format_period
from tailwatch.series.periods import EPOCH

MOST_LOAN_PERIODS = 20_000_000
_LOANS_TO_JUDGE = 30


def expand(
    rows: Rows, dates: LoanDates, frequency: Frequency, notices: list[str]
) -> tuple[Ints, Ints, Floats, Floats]:
    """For each loan-period: the loan's row, the period, the loan's age, and 1 for a default."""
    start = days_of(rows, dates.start, "dates.start")
    default = days_of(rows, dates.default, "dates.default")
    rows.refuse(np.isnan(start), dates.start, "the loan has no start", "missing_date")
    rows.refuse(default < start, dates.default, "is before the loan's start", "date_order")
    first, failed = periods_of(frequency, start), periods_of(frequency, default)
    ended = _ends(rows, dates, frequency, start, notices)
    if late := int((failed > ended).sum()):
        notices.append(
            f"{late:,} loans default after their end. They count as at risk until their default."
        )
    if dates.observed_until:
        until = float((dates.observed_until - EPOCH).days)
    else:
        until = float(np.nanmax(np.concatenate([start, default])))
        notices.append(
            f"Defaults are taken to be recorded until {EPOCH + timedelta(until)}, the latest start "
            "or default in the file. If that is wrong, set dates.observed_until."
        )
    # A period that is only partly observed would pass for one with few defaults.
    final = int(periods_of(frequency, np.array([until + 1]))[0]) - 1
    if beyond := int((failed > final).sum()):
        notices.append(
            f"{beyond:,} defaults fall after {format_period(frequency, final)}, the last "
            f"{frequency.noun} observed in full. Those loans count as running until then."
        )
    last = np.fmin(np.where(np.isnan(failed), ended, failed), final)
    lengths = np.maximum(last - first + 1, 0).astype(np.int64)
    if unseen := int((lengths == 0).sum()):
        notices.append(f"{unseen:,} loans start after the last full period, and are left out.")
    if lengths.sum() > MOST_LOAN_PERIODS:
        raise InputError(
            f"The loans expand to {lengths.sum():,} rows, and the limit is {MOST_LOAN_PERIODS:,}. "
            "Choose a longer period, or check the start dates."
        )
    loan = np.repeat(np.arange(len(rows)), lengths)
    elapsed = np.arange(len(loan)) - (np.cumsum(lengths) - lengths)[loan]
    period = first.astype(np.int64)[loan] + elapsed
    return loan, period, elapsed / frequency.per_year, (period == failed[loan]).astype(np.float64)


def refuse_hindsight(rows: Rows, dates: LoanDates, names: Iterable[str]) -> None:
    """Refuses a column, such as the amount written off, that is filled in only after a default.

    It would not show as separation, since it is also there in the periods before the default.
    """
    failed = rows.column(dates.default).is_not_null()
    if min(failed.sum(), (~failed).sum()) < _LOANS_TO_JUDGE:
        return
    for name in names:
        sound, others = rows.column(name).filter(~failed), rows.column(name).filter(failed)
        if sound.n_unique() == 1 and others.ne_missing(sound[0]).sum() > len(others) / 2:
            cause = (
                "is the same for every loan that never defaults, and differs for most that do. It "
                "was recorded after the outcome, and would leak the future. Remove it."
            )
            raise InputError(Problem(cause=cause, code="leak", column=name))


def _ends(
    rows: Rows, dates: LoanDates, frequency: Frequency, start: Floats, notices: list[str]
) -> Floats:
    """The period in which each loan ends, with NaN for one that runs on."""
    ended = np.full(len(rows), np.nan)
    if dates.end:
        end = days_of(rows, dates.end, "dates.end")
        rows.refuse(end < start, dates.end, "is before the loan's start", "date_order")
        ended = periods_of(frequency, end)
    if dates.term_months:
        rows.column(dates.term_months, "dates.term_months")
        term = rows.values(dates.term_months)
        rows.refuse(term < 0, dates.term_months, "a term cannot be negative", "date_order")
        due = np.floor((periods_of(Frequency.MONTHLY, start) + term) / frequency.months)
        ended = np.where(np.isnan(ended), due, ended)
    if not dates.end:
        notices.append(
            "With no end dates, a loan counts as at risk until "
            + ("its term runs out" if dates.term_months else "the data ends")
            + ". If loans were repaid earlier, the default rates are too low."
        )
    return ended
