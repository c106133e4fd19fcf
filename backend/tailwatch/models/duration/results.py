"""The parts that a duration model is reported in. Times are in the data's own unit."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, PositiveFloat, model_validator

from tailwatch.models.duration.nonparametric import Method
from tailwatch.models.duration.spec import Distribution
from tailwatch.models.formulas import Design
from tailwatch.models.hazard.results import Estimate
from tailwatch.record import Record

LEVELS = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)
Percentiles = Annotated[list[float | None], Field(min_length=len(LEVELS), max_length=len(LEVELS))]
"""At `LEVELS`, of the time until either exit."""


class FiniteRecord(Record):
    model_config = ConfigDict(allow_inf_nan=False)


class DurationExit(FiniteRecord):
    design: Design
    breaks: tuple[PositiveFloat, ...]
    """Of a piecewise hazard."""
    exact: int
    left_censored: int
    interval_censored: int

    @property
    def count(self) -> int:
        return self.exact + self.left_censored + self.interval_censored


class DurationEffect(FiniteRecord):
    against: str | None
    """The category that it is compared with. Empty for a slope."""
    probability: Estimate
    """On the chance of the exit by the model's horizon."""
    median_time: Estimate | None
    """Until either exit. Empty if the data ends before half of the loans have left."""


class DurationLawFit(FiniteRecord):
    converged: bool
    log_likelihood: float
    aic: float
    bic: float
    coefficients: dict[str, Estimate]
    incidence: list[list[float]]
    """For each exit, at the comparison's times: the mean over the loans."""
    percentiles: Percentiles
    """Of all the loans together."""
    hazards: list[list[float]]
    """For each exit, at the comparison's hazard times. This and the rest are for a loan with the
    mean covariates."""
    average_percentiles: Percentiles
    average_mean: float | None
    """Empty if it is infinite."""


class DurationSteps(FiniteRecord):
    method: Method
    converged: bool
    widened: bool
    """Whether the bounds were widened to a grid."""
    incidence: list[list[float]]
    percentiles: Percentiles


class DurationLeastSquares(FiniteRecord):
    """Of log time, on the loans that left by the exit."""

    observations: int
    midpoints: bool
    """Whether too few times were exact, so that the middles of intervals stood in."""
    coefficients: dict[str, Estimate]
    sigma: float
    r_squared: float


class DurationComparison(FiniteRecord):
    times: list[float] = Field(min_length=1)
    hazard_times: list[float]
    laws: dict[Distribution, DurationLawFit]
    nonparametric: DurationSteps
    least_squares: DurationLeastSquares | None

    @model_validator(mode="after")
    def _check(self) -> Self:
        exits = len(self.nonparametric.incidence)
        tables = [(self.nonparametric.incidence, self.times)]
        for each in self.laws.values():
            tables += [(each.incidence, self.times), (each.hazards, self.hazard_times)]
        if any([len(row) for row in rows] != [len(times)] * exits for rows, times in tables):
            raise ValueError("a curve does not have a value for each exit and time")
        return self
