"""A hazard model, fitted or typed in. It holds no loans, and scores with nothing else at hand."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from tailwatch.engine.arrays import Floats
from tailwatch.models.formulas import Design
from tailwatch.models.hazard.likelihood import LARGEST_SIGMA, MOST_PERSISTENCE
from tailwatch.models.hazard.results import (
    Covariance,
    Diagnostics,
    Estimate,
    ForecastEquation,
    VarianceSummary,
)
from tailwatch.models.hazard.spec import LOAN_AGE, PERSISTENCE, VARIANCE, HazardSpec, PublishedSpec
from tailwatch.models.hazard.timeline import Timeline
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.var.model import check_covariance
from tailwatch.record import Record
from tailwatch.series import Frequency, StoredSeries


def variance_name(segment: str | None) -> str:
    return VARIANCE if segment is None else f"{VARIANCE}[{segment}]"


def sigma_name(variance: str) -> str:
    return "sigma" + variance.removeprefix(VARIANCE)


class HazardModel(Record):
    kind: Literal["hazard"] = "hazard"
    format_version: Literal[1] = 1
    observations: int | None
    """The rows fitted, after any expansion. Like the log-likelihood, empty if typed in."""
    converged: bool
    log_likelihood: float | None
    """For grouped counts it includes the binomial coefficients."""
    coefficients: dict[str, Estimate]
    """The formula's, the macro terms, `forecast`, the variances and `persistence`."""
    variances: dict[str, VarianceSummary]
    """By coefficient: `variance`, each `variance[SEGMENT]`, or none."""
    covariance: Covariance | None
    """Empty if it was typed in or did not converge."""
    spec: HazardSpec | PublishedSpec
    design: Design
    segments: tuple[str, ...]
    frequency: Frequency | None
    """Empty if the periods are numbered and the spec does not say."""
    calendar_periods: bool = True
    """False if they are only numbered."""
    forecast: ForecastEquation | None
    data: dict[str, StoredSeries]
    """Each macro variable's whole history, after its steps."""
    sources: dict[str, StoredSeries]
    """The series that the variables are made from."""
    diagnostics: Diagnostics | None
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        # A saved file can be edited, and a lost coefficient must not pass for a zero.
        spec = self.spec
        persists = spec.persistence not in ("none", 0)
        names = [*self.terms, *self.variances, *[PERSISTENCE] * persists]
        if sorted(names) != sorted(self.coefficients):
            raise ValueError("the coefficients are not those of the design and the spec")
        if set(self.variances) != self._variance_names():
            raise ValueError("the variances are not those of the spec and the segments")
        for name, each in self.variances.items():
            if not 0 <= each.variance == self.coefficients[name].estimate <= LARGEST_SIGMA**2:
                raise ValueError(f'"{name}" is out of range, or differs from its coefficient')
        if abs(self.persistence) > MOST_PERSISTENCE:
            raise ValueError(f"the persistence must lie within ±{MOST_PERSISTENCE}")
        held = tuple(self.forecast.coefficients) if self.forecast else ()
        if sorted(held) != sorted(spec.forecast.terms if spec.forecast else ()):
            raise ValueError("the forecast's equation is not that of the spec")
        if self.covariance:
            self._check_covariance(self.covariance)
        return self

    def _variance_names(self) -> set[str]:
        form = self.spec.variance
        if form == "none":
            return set()
        if self.spec.segment and (form == "by-segment" or isinstance(form, dict)):
            return {variance_name(each) for each in self.segments}
        return {VARIANCE}

    def _check_covariance(self, covariance: Covariance) -> None:
        expected = dict(zip(self.terms, self.estimates(self.terms), strict=True))
        for name, each in self.variances.items():
            if each.is_estimated:
                expected[sigma_name(name)] = np.sqrt(each.variance)
        if PERSISTENCE in self.coefficients:
            expected[PERSISTENCE] = self.persistence
        same = covariance.names == tuple(expected) and len(covariance.estimates) == len(expected)
        if not same or not np.allclose(covariance.estimates, list(expected.values()), 1e-9, 0):
            raise ValueError("the covariance is not that of the coefficients")
        check_covariance(covariance.matrix, len(expected))

    @property
    def terms(self) -> tuple[str, ...]:
        """The coefficients of the index: the design's, then those shared in a period."""
        return (*self.design.names, *self.spec.period_terms)

    @property
    def columns(self) -> list[str]:
        """Those that it reads from a portfolio."""
        spec = self.spec
        inputs = [spec.age_column if name == LOAN_AGE else name for name in self.design.inputs]
        return list(
            dict.fromkeys(inputs + ([spec.segment] if spec.segment and self.variances else []))
        )

    @property
    def timeline(self) -> Timeline:
        return Timeline(self.frequency, self.calendar_periods)

    @property
    def persistence(self) -> float:
        found = self.coefficients.get(PERSISTENCE)
        return found.estimate if found else 0.0

    @property
    def has_variance_by_segment(self) -> bool:
        return bool(self.variances) and VARIANCE not in self.variances

    def estimates(self, names: Sequence[str]) -> Floats:
        return np.array([self.coefficients[name].estimate for name in names])

    def sigmas(self, segments: Sequence[str]) -> Floats:
        """The standard deviation of each segment's effect."""
        if not self.variances:
            return np.zeros(len(segments))
        own = self.has_variance_by_segment
        return np.sqrt(self.estimates([variance_name(each if own else None) for each in segments]))
