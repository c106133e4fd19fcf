"""The result of a stress test, as it is printed, served and stored."""

from typing import Literal

from tailwatch.analysis.results import Figure, LossFigures, Precision, Timing
from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.errors import InputError
from tailwatch.record import Record
from tailwatch.scenarios import Resolution


class PeriodFigures(Record):
    period: str
    expected_loss: Figure
    cumulative_expected_loss: Figure
    cumulative_var: Figure
    """Of the loss up to and including this period, at the highest level."""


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
    paths: Resolution
    notices: list[str]
    warnings: list[str]

    def of_bank(self, bank: str | None) -> StressFigures:
        if bank is not None and bank not in self.banks:
            raise InputError(f'the run has no bank "{bank}"')
        return self if bank is None else self.banks[bank]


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
