"""All that an exercise's figures depend on."""

from collections.abc import Sequence
from dataclasses import dataclass

from tailwatch.analysis.exercise.spec import ExerciseSpec
from tailwatch.banks import BankFigures
from tailwatch.models.factor.spec import FactorModel
from tailwatch.models.fitting import FittedModel
from tailwatch.portfolio import AmountUnit, Portfolio
from tailwatch.scenarios import Scenario


@dataclass(frozen=True, eq=False)
class Tape:
    name: str
    portfolio: Portfolio
    bank: str | None = None
    """Of the rows that name none. Left empty, the tape's name."""
    currency: str | None = None
    unit: AmountUnit | None = None


@dataclass(frozen=True, eq=False)
class ExerciseInputs:
    tapes: Sequence[Tape]
    model: FactorModel | FittedModel
    scenarios: Sequence[Scenario]
    """A factor model takes only the baseline."""
    banks: Sequence[BankFigures]
    """At most one for each bank. Those without loans are passed over."""
    spec: ExerciseSpec
