"""The parts that a hazard model is reported in. A rate or a PD is a fraction for one period."""

from typing import Self

from pydantic import Field, FiniteFloat
from scipy import special

from tailwatch.record import Record
from tailwatch.series.units import RateScale


class Estimate(Record):
    estimate: FiniteFloat
    se: FiniteFloat | None = None
    """Empty if it was typed in, if the fit did not converge, or for a variance at zero."""
    p_value: FiniteFloat | None = None
    """Of a two-sided test that it is zero. A variance has a likelihood-ratio test instead."""

    @classmethod
    def of(cls, estimate: float, se: float | None) -> Self:
        p_value = 2 * special.ndtr(-abs(estimate) / se) if se else None
        return cls(estimate=estimate, se=se, p_value=p_value)


class Interval(Record):
    """An end is empty where the data sets no limit, or none could be found."""

    level: float
    lower: float | None
    upper: float | None


class Covariance(Record):
    """The inverse of the observed information."""

    names: tuple[str, ...]
    """The coefficients, then `sigma` or `sigma[SEGMENT]`, then any `persistence`."""
    estimates: list[FiniteFloat]
    matrix: list[list[float]]


class VarianceSummary(Record):
    variance: float
    interval: Interval | None = None
    """By profile likelihood."""
    asset_correlation: float
    asset_correlation_interval: Interval | None = None
    is_estimated: bool = True
    """False where it is held at zero because the segment has no defaults."""


class ForecastEquation(Record):
    """y = ln((1 - z) / z) is these terms plus an independent normal error."""

    rate_in: RateScale
    coefficients: dict[str, Estimate]
    sigma: FiniteFloat = Field(ge=0)
    """The error's standard deviation."""
    covariance: list[list[float]] | None = None
    """Of the coefficients."""
    degrees_of_freedom: int | None = None
    forecasts: dict[str, float] = Field(default_factory=dict)
    """By period, the rates that entered the fit."""


class LikelihoodRatioTest(Record):
    null: str
    """The hypothesis that a small p-value speaks against."""
    statistic: float
    degrees_of_freedom: int
    on_boundary: bool
    """If so, the p-value is from a mixture of chi-square laws."""
    p_value: float | None
    invalid_because: str | None = None


class Rates(Record):
    """One entry for each of the model's periods; empty where no loan was at risk."""

    at_risk: list[int]
    defaults: list[int]
    actual: list[float | None]
    expected: list[float | None]
    """With the effects integrated out: what the model would have said beforehand."""
    fitted: list[float | None]
    """At the estimated effects, which have seen the outcome."""


class SegmentSummary(Record):
    rates: Rates
    default_correlation: float
    """Of two of its loans that have its mean PD, in one period."""
    effects: list[float | None]
    """Each period's mean given the data."""
    effect_sd: list[float | None]
    autocorrelation: list[float | None]
    """Of the estimated effects, from lag 1."""


class QuantilePlot(Record):
    normal: list[float]
    observed: list[float]
    """The standardised effects, sorted."""


class CrossCorrelation(Record):
    """Of the estimated effects. Noise in thin cells pulls it towards zero."""

    segments: tuple[str, ...]
    matrix: list[list[float]]


class HazardEffect(Record):
    effect: float
    """The mean change in PD."""
    against: str | None
    """The level that it is compared with. Empty for a slope, which is for one unit of the term."""


class CalibrationGroup(Record):
    at_risk: int
    defaults: int
    expected: float
    actual: float


class Accuracy(Record):
    """Of PDs with the effects integrated out."""

    at_risk: int
    defaults: int
    expected_defaults: float
    auc: float | None
    """Empty unless there are both defaults and survivals."""
    calibration: list[CalibrationGroup]
    """Up to ten groups of about equal size, from the lowest PD."""


class Diagnostics(Record):
    periods: tuple[str, ...]
    """Consecutive, from the first fitted to the last."""
    rates: Rates
    segments: dict[str, SegmentSummary]
    marginal_effects: dict[str, HazardEffect]
    in_sample: Accuracy
    effects_test: LikelihoodRatioTest | None
    """Against the model with no effects."""
    quantile_plot: QuantilePlot | None
    cross_correlation: CrossCorrelation | None
    quadrature_nodes: int | None
