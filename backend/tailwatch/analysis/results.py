"""The result of a simulation, as it is printed, served and stored."""

from typing import Literal

from tailwatch.errors import InputError
from tailwatch.models.factor.spec import FactorModel
from tailwatch.record import Record


class Figure(Record):
    value: float
    se: float
    """The standard error that the simulation leaves."""


class LevelFigures(Record):
    """Each `_se` is the standard error that the simulation leaves in that figure."""

    level: float
    var: float
    """The smallest loss that is not exceeded with at least this probability."""
    var_se: float
    es: float
    """The mean loss in the worst 1 - level of probability."""
    es_se: float
    unexpected_loss: float
    """VaR less expected loss."""
    unexpected_loss_se: float


class RateLevelFigures(Record):
    level: float
    quantile: float
    quantile_se: float
    tail_mean: float
    tail_mean_se: float


class Histogram(Record):
    edges: list[float]
    probabilities: list[float]
    """One fewer than the edges. What they lack of 1 lies beyond the last edge."""


class ExceedanceCurve(Record):
    values: list[float]
    probabilities: list[float]
    """Of reaching at least each value."""


class Distribution(Record):
    histogram: Histogram
    exceedance: ExceedanceCurve


class DefaultRateFigures(Record):
    """A fraction."""

    basis: Literal["borrowers", "exposure"]
    """The share of borrowers that default or, if the portfolio has sector totals, of exposure."""
    mean: float
    mean_se: float
    standard_deviation: float
    standard_deviation_se: float
    levels: list[RateLevelFigures]
    percentiles: list[RateLevelFigures]
    distribution: Distribution


class LossFigures(Record):
    """Amounts are in the portfolio's currency and unit."""

    exposure: float
    expected_loss: float
    expected_loss_se: float
    """0 where the expected loss is exact."""
    certain_loss: float
    """From rows with a PD of 1. Every other figure includes it."""
    standard_deviation: float
    standard_deviation_se: float
    levels: list[LevelFigures]
    """At the levels asked for, in that order."""
    percentiles: list[LevelFigures]
    """At those and the usual levels, ascending, as far as the draws support."""
    distribution: Distribution
    default_rate: DefaultRateFigures

    @property
    def highest(self) -> LevelFigures:
        return max(self.levels, key=lambda figures: figures.level)

    def scale(self, *, percent: bool) -> float:
        """What an amount is multiplied by to be shown as asked."""
        return 100 / self.exposure if percent and self.exposure else 1.0


class Precision(Record):
    """The relative standard error of the whole portfolio's VaR at the highest level."""

    requested: float
    achieved: float | None
    """None if VaR is 0 but uncertain."""
    reached: bool


class Timing(Record):
    """Seconds."""

    read: float
    simulate: float


class SimulationResult(LossFigures):
    """The whole portfolio's figures, with each bank's under `banks`."""

    format_version: Literal[1] = 1
    program_version: str
    model: FactorModel
    draws: int
    seed: int
    precision: Precision | None
    banks: dict[str, LossFigures]
    notices: list[str]
    """Assumptions made about the input."""
    warnings: list[str]
    """Reasons to distrust a figure."""
    timing: Timing

    def of_bank(self, bank: str | None) -> LossFigures:
        """One bank's figures, or for None the whole portfolio's."""
        if bank is None:
            return self
        if bank not in self.banks:
            raise InputError(f'the run has no bank "{bank}"')
        return self.banks[bank]


class Headline(Record):
    """Enough of a result for a list of runs."""

    exposure: float
    expected_loss: float
    expected_loss_se: float
    highest: LevelFigures
    draws: int
    warnings: int

    @classmethod
    def of(cls, result: LossFigures, draws: int, warnings: list[str]) -> "Headline":
        return cls(
            exposure=result.exposure,
            expected_loss=result.expected_loss,
            expected_loss_se=result.expected_loss_se,
            highest=result.highest,
            draws=draws,
            warnings=len(warnings),
        )
