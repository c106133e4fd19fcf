"""Fits on the early periods alone, and judges the PDs on the later ones."""

from typing import Literal

import numpy as np

from tailwatch.engine.arrays import sum_by
from tailwatch.errors import InputError
from tailwatch.models.formulas.columns import label_codes
from tailwatch.models.hazard.accuracy import accuracy
from tailwatch.models.hazard.estimation import fit_loans, naming_file
from tailwatch.models.hazard.loan_periods import loan_periods
from tailwatch.models.hazard.optimum import Progress
from tailwatch.models.hazard.probabilities import PdCurves
from tailwatch.models.hazard.results import Accuracy, Estimate
from tailwatch.models.hazard.sample import period_values
from tailwatch.models.hazard.spec import HazardSpec, PeriodName
from tailwatch.models.history_data import HistoryData
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record
from tailwatch.spec import Spec

SHARE_FITTED = 0.75


class OutOfTimeSpec(Spec):
    last: PeriodName | None = None
    """The last period to fit on. Left out, three quarters of the periods are used."""


class PeriodOutcome(Record):
    at_risk: int
    actual: float
    expected: float


class OutOfTime(Record):
    format_version: Literal[1] = 1
    spec: HazardSpec
    last: str
    """The last period fitted."""
    converged: bool
    coefficients: dict[str, Estimate]
    in_sample: Accuracy
    out_of_time: Accuracy
    periods: dict[str, PeriodOutcome]
    """The default rates in the later periods."""
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


def out_of_time(
    spec: HazardSpec, data: HistoryData, options: OutOfTimeSpec, *, progress: Progress | None = None
) -> OutOfTime:
    notices: list[str] = []
    with naming_file(data.file):
        loans = loan_periods(spec, data, notices)
        seen, label = np.unique(loans.period).tolist(), loans.timeline.label
        last = seen[max(int(SHARE_FITTED * len(seen)) - 1, 0)]
        last = loans.timeline.ordinal(options.last) if options.last else last
        if not seen[0] <= last < seen[-1]:
            raise InputError(
                f"The history runs from {label(seen[0])} to {label(seen[-1])}, so a fit up to "
                f"{label(last)} leaves nothing to fit on or nothing to test on."
            )
        model = fit_loans(spec, loans.take(loans.period <= last), data.series, notices, progress)
        later = loans.take(loans.period > last)
        known = model.design.knows(later.covariates)
        if model.has_variance_by_segment:
            known &= label_codes(later.segment, model.segments) >= 0
        if not known.any():
            raise InputError("Every later row has a category that the earlier periods lack.")
        if not known.all():
            notices.append(
                f"{(~known).sum():,} later rows, with {later.defaults[~known].sum():,.0f} "
                "defaults, have a category or segment that the earlier periods lack, and are "
                "left out."
            )
        later = later.take(known)
        index = model.design.matrix(later.covariates) @ model.estimates(model.design.names)
    periods, period = np.unique(later.period, return_inverse=True)
    if spec.variables:
        past_only = spec.forecast and spec.forecast.model_copy(update={"fitted_on": "past"})
        variables = {name: each.to_series() for name, each in model.data.items()}
        shared, _ = period_values(
            spec.model_copy(update={"forecast": past_only}), variables, periods
        )
        index += (shared @ model.estimates(spec.period_terms))[period]
    segments = later.segment.unique().to_list()
    codes = label_codes(later.segment, segments)
    pd = PdCurves(spec.engine_link, model.sigmas(segments), codes).pd(index)
    sums = (
        sum_by(period, e, len(periods)) for e in (later.trials, later.defaults, later.trials * pd)
    )
    assert model.diagnostics is not None
    return OutOfTime(
        spec=spec,
        last=label(last),
        converged=model.converged,
        coefficients=model.coefficients,
        in_sample=model.diagnostics.in_sample,
        out_of_time=accuracy(pd, later.defaults, later.trials),
        periods={
            label(at): PeriodOutcome(at_risk=round(n), actual=d / n, expected=e / n)
            for at, n, d, e in zip(periods.tolist(), *sums, strict=True)
        },
        notices=tuple(notices),
        warnings=model.warnings,
    )
