"""What each kind of model gives a stress test."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from tailwatch.engine.arrays import Floats
from tailwatch.models.assumptions import StartFrom
from tailwatch.models.binding import Binding
from tailwatch.scenarios import Resolution
from tailwatch.series import Frequency


@dataclass(frozen=True, eq=False)
class Case:
    """The portfolio under one scenario."""

    name: str
    binding: Binding
    paths: Resolution | None
    change_by_variable: Mapping[str, Floats]
    """(periods, segments or 1): each variable's part in the shift's change from the first case."""


class Plan(Protocol):
    """A portfolio, a model and scenarios, by the scenarios' numbers."""

    frequency: Frequency
    periods: Sequence[str]
    start: str | None
    """None where the periods are only counted from 1."""
    start_from: StartFrom
    segments: Sequence[str]
    notices: list[str]
    warnings: list[str]
    is_linear_in_lgd: bool
    predicted: list[str]
    """The forecasts whose errors are the prediction risk, in words."""
    estimated: str
    """The parameters whose errors are the estimation risk, in words."""

    def bind(
        self, number: int, lgd: float | None, *, prediction: bool, estimation: bool
    ) -> Binding:
        """With `lgd`, every row has that one."""

    def paths(self, number: int) -> Resolution | None: ...

    def change_by_variable(self, number: int) -> Mapping[str, Floats]: ...
