"""What each loan-period of a history had at stake."""

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.hazard.industry_results import IndustryEffectsSpec
from tailwatch.models.hazard.loan_periods import LoanPeriods
from tailwatch.models.hazard.spec import HazardSpec
from tailwatch.models.history_data import HistoryData

_LOANS_TO_JUDGE, _GAP_IN_ZEROS = 10, 0.5


def past_exposures(
    spec: HazardSpec,
    data: HistoryData,
    loans: LoanPeriods,
    options: IndustryEffectsSpec,
    notices: list[str],
) -> tuple[Floats, Floats] | None:
    """Each row's exposure, and what is lost if it all defaults."""
    if not options.exposure:
        notices.append('Only default rates are given. For losses, name a column as "exposure".')
        return None
    exposure = _column(data, loans, options.exposure, "exposure", np.inf)
    lgd = _column(data, loans, options.lgd, "lgd", 1) if options.lgd else options.fixed_lgd
    empty = np.setdiff1d(loans.period, loans.period[exposure > 0])
    if len(empty):
        cause = f"is zero for every loan at risk in {loans.timeline.label(int(empty[0]))}"
        raise InputError(Problem(cause=cause, column=options.exposure, code="no_exposure"))
    if lgd is None:
        notices.append("No loss given default is named, so a default loses its whole exposure.")
    if spec.dates:
        notices.append(
            f'A loan\'s "{options.exposure}" counts in full in every period of its life.'
        )
    if spec.trials:
        notices.append(f'"{options.exposure}" is taken as a row\'s total, in loans of equal size.')
    if spec.covariate_lag:
        notices.append("Exposures come from the same earlier row as the covariates.")
    return exposure, exposure * (1.0 if lgd is None else lgd)


def _column(data: HistoryData, loans: LoanPeriods, name: str, option: str, most: float) -> Floats:
    whole = Rows(data.table, data.row_numbers)
    whole.column(name, option)
    order = np.argsort(whole.numbers)
    places = order[np.searchsorted(whole.numbers, loans.covariates.numbers, sorter=order)]
    rows = whole.only([name]).take(places)
    if rows.column(name).dtype.is_temporal() or rows.kind(name) == "flag":
        raise InputError(Problem(cause="must hold numbers", column=name, option=option))
    values = rows.values(name)
    rows.refuse(np.isnan(values), name, "is empty for a loan at risk", f"missing_{option}")
    rows.refuse(values < 0, name, "cannot be negative", f"bad_{option}")
    rows.refuse(values > most, name, "must be a fraction up to 1 (45% is 0.45)", f"bad_{option}")
    _refuse_hindsight(loans, values, name)
    return values


def _refuse_hindsight(loans: LoanPeriods, values: Floats, name: str) -> None:
    """An amount written off is zero for survivors; a closing balance may be for defaults."""
    counts = loans.defaults, loans.trials - loans.defaults
    if min(each.sum() for each in counts) < _LOANS_TO_JUDGE:
        return
    failed, survived = (each @ (values == 0) / each.sum() for each in counts)
    if abs(failed - survived) > _GAP_IN_ZEROS:
        cause = (
            f"is zero for {failed:.0%} of the defaults and {survived:.0%} of the survivals, so it "
            "was recorded after the outcome. Name a column that was known when the period started."
        )
        raise InputError(Problem(cause=cause, column=name, code="leak"))
