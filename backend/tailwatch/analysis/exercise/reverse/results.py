"""What a reverse stress test is asked, and what it answers."""

from typing import Literal, Self

from pydantic import Field, model_validator

from tailwatch.analysis.exercise.spec import ExerciseSpec
from tailwatch.analysis.results import Figure
from tailwatch.record import Record
from tailwatch.scenarios import Resolution, Scenario
from tailwatch.series import Frequency
from tailwatch.spec import Name, Spec


class ReverseSpec(Spec):
    bank: Name | None = None
    """Left empty, all the banks together."""
    target: Literal["loss", "hurdle"] = "loss"
    """Loss: the expected loss over the horizon is `amount`. Hurdle: the expected loss so far, net
    of income, uses up the capital above the hurdle at the end of some period."""
    amount: float | None = Field(default=None, gt=0)
    """In the portfolios' currency and unit."""

    @model_validator(mode="after")
    def _amount_goes_with_loss(self) -> Self:
        if (self.amount is None) == (self.target == "loss"):
            raise ValueError("give an amount, or make the hurdle the target, but not both")
        return self


class ReverseDriver(Record):
    """A macro variable, or a factor model's sector."""

    name: str
    share: float
    """Of the squared distance, and to first order of the added loss, that its own innovations
    carry. The shares add up to 1. One that works against the loss is negative."""
    deviations: float
    """Its furthest from the baseline, in that period's standard deviations. A factor is positive
    towards default."""
    period: str
    """Where that is."""


class ReverseCheck(Record):
    """The path, fed back in and simulated."""

    loss: Figure
    """The expected loss up to the period in which the target is reached."""
    draws: int
    agrees: bool


class ReversePath(Record):
    distance: float
    """The Mahalanobis distance of the innovations, in standard deviations."""
    probability: float
    """Of a path at least as costly: the normal tail beyond the distance."""
    simulated_probability: Figure | None
    """The same without taking the edge of the costly paths to be flat. Empty if too slow."""
    period: str
    """By the end of which the target is reached."""
    needed: float
    """The loss that reaches it by then."""
    losses: list[float]
    """Expected, up to and including each period."""
    drivers: list[ReverseDriver]
    """The largest share first."""
    check: ReverseCheck
    converged: bool
    scenario: Scenario | None
    """Empty under a factor model, which has no economy."""
    paths: Resolution | None
    baseline: Resolution | None


class ReverseResult(Record):
    format_version: Literal[1] = 1
    program_version: str
    spec: ReverseSpec
    settings: ExerciseSpec
    """The exercise's, as they were run."""
    seed: int
    outcome: Literal["found", "already_reached", "out_of_reach"]
    answer: str
    amount_label: str
    frequency: Frequency
    periods: list[str]
    central_losses: list[float]
    """Expected, up to and including each period, if no innovation departs from zero."""
    limits: list[float | None]
    """The loss so far that reaches the target, in each period that counts."""
    path: ReversePath | None
    notices: list[str]
    warnings: list[str]
