"""The result of a stress test, as it is printed, served and stored."""

from typing import Literal

from tailwatch.analysis.results import Figure, Histogram, LossFigures, Precision, Timing
from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.errors import InputError
from tailwatch.record import Record
from tailwatch.scenarios import Resolution
from tailwatch.series import Frequency


class PeriodFigures(Record):
    period: str
    expected_loss: Figure
    cumulative_expected_loss: Figure
    cumulative_var: Figure | None
    """Of the loss up to and including this period, at the highest level. Empty where too few
    draws fell in its tail."""


class SectorFigures(Record):
    exposure: float
    expected_loss: Figure


class TailFigures(Record):
    level: float
    var: Figure
    es: Figure


class Explanation(Record):
    """Parts that add up to the difference in expected loss."""

    variables: dict[str, float]
    """By the macro variable through which the difference reaches the sectors."""
    uncertainty: float
    """Fixing a path takes away its noise, which had raised the mean."""
    lgd: float
    remainder: float
    """The simulation's noise, a random LGD, and the link between one period and the next."""


class ScenarioDifference(Record):
    """From the first scenario. The errors are of the differences, in which shared noise cancels."""

    expected_loss: Figure
    levels: list[TailFigures]
    explanation: Explanation


class SweepPoint(TailFigures):
    lgd: float
    expected_loss: Figure


class StressFigures(LossFigures):
    """Losses are over the whole horizon."""

    periods: list[PeriodFigures]
    sectors: dict[str, SectorFigures]
    """By the model's sector."""
    difference: ScenarioDifference | None
    lgd_sweep: list[SweepPoint]


class ScenarioResult(StressFigures):
    """The whole portfolio's figures, with each bank's under `banks`."""

    scenario: str
    banks: dict[str, StressFigures]
    precision: Precision | None
    paths: Resolution | None
    """Empty for a model without a macro VAR."""
    notices: list[str]
    warnings: list[str]

    def of_bank(self, bank: str | None) -> StressFigures:
        if bank is not None and bank not in self.banks:
            raise InputError(f'the run has no bank "{bank}"')
        return self if bank is None else self.banks[bank]


class VariantChange(Record):
    """From the variant with neither risk, on the same random numbers."""

    expected_loss: Figure
    levels: list[TailFigures]


class Variant(LossFigures):
    """With estimation risk, the distribution is pooled over the parameters."""

    name: str
    prediction_risk: bool
    estimation_risk: bool
    change: VariantChange | None


class Spread(Record):
    """How a figure varies between parameter vectors. The errors are those of having few."""

    mean: Figure
    median: Figure
    lower: Figure
    upper: Figure
    standard_deviation: float
    inner_noise: float
    """The simulation's standard error under one vector, as a root mean square."""
    noise_share: float
    """The share of the variance that this noise makes up."""
    lower_without_noise: float
    upper_without_noise: float
    """The interval, drawn towards the mean until that share is gone."""
    histogram: Histogram


class LevelSpread(Record):
    level: float
    var: Spread
    es: Spread
    unexpected_loss: Spread


class UncertaintyStudy(Record):
    scenario: str
    prediction_risk: str | None
    """What it consists of here. Empty if the model rests on no forecast."""
    estimation_risk: str
    draws: int
    """For each variant."""
    variants: list[Variant]
    outer: int
    inner: int
    interval: float
    """The share of the parameter vectors between each `lower` and `upper`."""
    expected_loss: Spread
    levels: list[LevelSpread]
    """Under each parameter vector, with prediction risk."""
    warnings: list[str]


class ModelReference(Record):
    kind: str
    sha256: str
    """Of the fitted model as compact JSON."""


class StressRun(Record):
    format_version: Literal[1] = 1
    program_version: str
    model: ModelReference
    spec: StressSpec
    """As it was run, with the horizon, the start and `start_from` filled in."""
    draws: int
    seed: int
    timing: Timing
    notices: list[str]
    warnings: list[str]
    frequency: Frequency | None = None
    """Of the periods. A result without it has it in its paths."""
    uncertainty: UncertaintyStudy | None = None


class StressResult(StressRun):
    """Notices and warnings that hold for every scenario stand here, the others with their own."""

    scenarios: list[ScenarioResult]


class SingleScenarioResult(StressRun, ScenarioResult):
    """A stress test of one scenario, in the shape of a plain simulation's result."""

    @classmethod
    def of(cls, result: StressResult) -> "SingleScenarioResult":
        (only,) = result.scenarios
        run = {name: getattr(result, name) for name in StressRun.model_fields}
        return cls(**(dict(only) | run))
