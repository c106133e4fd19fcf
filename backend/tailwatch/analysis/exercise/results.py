"""The result of an exercise, as it is printed, served and stored."""

from typing import Literal

from tailwatch.analysis.exercise.balance import Balance
from tailwatch.analysis.exercise.spec import ExerciseSpec
from tailwatch.analysis.exercise.why.results import Drivers
from tailwatch.analysis.results import Figure, LossFigures, Precision, Timing
from tailwatch.analysis.stress.results import ModelReference
from tailwatch.record import Record
from tailwatch.scenarios import Resolution
from tailwatch.series import Frequency


class Chance(Figure):
    at_most: float | None = None
    """If too few draws reach the event to trust the value: a bound that they do support."""


class RatioPoint(Record):
    """At the end of a period."""

    period: str
    expected: Figure
    in_tail: Figure | None
    """With the loss so far at its VaR. Empty where too few draws reach that."""


class CapitalOutcome(Record):
    """The tail is at the highest level. Ratios are fractions, on the bank's own basis."""

    path: list[RatioPoint]
    lowest_expected_ratio: Figure
    """The low point of the expected path, the start included."""
    lowest_tail_ratio: Figure
    """The quantile of each draw's low point."""
    expected_path_shortfall: Figure
    """The capital that would lift the first of those two to the hurdle."""
    tail_shortfall: Figure
    """And the second."""
    breach: Chance
    """Of being below the hurdle at the start or the end of any period."""


class BankOutcome(Record):
    loss: LossFigures
    capital: CapitalOutcome | None


class ExerciseScenario(Record):
    scenario: str
    system: LossFigures
    banks: dict[str, BankOutcome]
    banks_in_breach: list[Figure]
    """The probability of exactly 0, 1, 2, ... Empty if no bank's capital is known."""
    any_breach: Chance | None
    expected_in_breach: Figure | None
    precision: Precision | None
    paths: Resolution | None
    notices: list[str]
    warnings: list[str]


class ExerciseResult(Record):
    format_version: Literal[1] = 1
    program_version: str
    model: ModelReference
    spec: ExerciseSpec
    """As it was run."""
    draws: int
    seed: int
    timing: Timing
    amount_label: str
    """Such as "SEK million"; empty if it is not known."""
    frequency: Frequency
    periods: list[str]
    balances: dict[str, Balance]
    assumptions: list[str]
    """About the balance sheets."""
    scenarios: list[ExerciseScenario]
    drivers: Drivers
    notices: list[str]
    warnings: list[str]
    """Those that hold for every scenario; the others stand with their own."""
