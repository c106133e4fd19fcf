"""The parts that a model of granting and outcome is reported in."""

from typing import Literal, Self, TypeAlias

from pydantic import FiniteFloat, model_validator

from tailwatch.models.hazard.results import Accuracy, Estimate, Interval, LikelihoodRatioTest
from tailwatch.record import Record

Verdict: TypeAlias = Literal[
    "rewarded-but-risky",
    "penalised-but-safe",
    "ignored-but-matters",
    "used-without-effect",
    "consistent",
    "no-evidence",
    "selection-only",
    "outcome-only",
    "not-comparable",
]


class SelectionCovariance(Record):
    """The inverse of the observed information."""

    names: tuple[str, ...]
    """As the coefficients. If `rho` is held or at a bound, it is left out."""
    matrix: list[list[float]]


class SelectionNaiveFit(Record):
    """Each equation by itself, which is the model with ρ = 0."""

    coefficients: dict[str, Estimate]
    log_likelihood: FiniteFloat


class SelectionProfilePoint(Record):
    rho: FiniteFloat
    log_likelihood: FiniteFloat
    is_peak: bool


class SelectionEffect(Estimate):
    """A mean change in a probability."""

    against: str | None
    """The level that it is compared with. Empty for a slope, which is for one unit of the term."""
    spread: FiniteFloat | None
    """For a slope, the term's standard deviation in the rows that the mean is over."""


class SelectionEffects(Record):
    granting: dict[str, SelectionEffect]
    """On the probability of being granted, over all applicants."""
    pd: dict[str, SelectionEffect]
    """On the PD that is not conditional on the decision, over the granted loans."""
    naive_pd: dict[str, SelectionEffect]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.pd.keys() != self.naive_pd.keys():
            raise ValueError("the naive effects are not those of the same terms")
        return self


class SelectionFinding(Record):
    """How the lender treats a term, against what the term does to risk."""

    term: str
    verdict: Verdict
    granting_z: FiniteFloat | None
    """The estimate over its standard error. Positive if the term helps an application."""
    risk_z: FiniteFloat | None
    """Positive if the term raises the PD, or shortens survival."""


class SelectionCurve(Record):
    """The share of granted loans that have defaulted by each time."""

    times: list[FiniteFloat]
    observed: list[FiniteFloat]
    """By Kaplan and Meier's method."""
    fitted: list[FiniteFloat]
    naive: list[FiniteFloat]


class SelectionDiagnostics(Record):
    granted: int
    defaults: int
    excluded: tuple[str, ...]
    """The columns that explain granting but not the outcome."""
    rho_test: LikelihoodRatioTest
    rho_interval: Interval
    """By profile likelihood. An end is empty if the data allows ρ to reach its bound."""
    profile: list[SelectionProfilePoint]
    marginal_effects: SelectionEffects
    findings: list[SelectionFinding]
    """Empty if the fit did not converge."""
    granting_accuracy: Accuracy
    """Its "defaults" are the granted applications."""
    default_accuracy: Accuracy | None
    """For the probit: of the granted loans' PDs, given that they were granted."""
    curve: SelectionCurve | None
    """For survival."""
