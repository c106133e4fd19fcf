"""TO BE WRITTEN."""

from typing import Any, Literal

from tailwatch.models.kind import FitKind
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record
from tailwatch.spec import Spec


def fit(*_: Any, **__: Any) -> Any:
    raise NotImplementedError


class SelectionProbitSpec(Spec):
    kind: Literal["selection-probit"] = "selection-probit"


class SelectionProbitModel(Record):
    kind: Literal["selection-probit"] = "selection-probit"
    format_version: Literal[1] = 1
    observations: int
    converged: bool
    spec: SelectionProbitSpec
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


PROBIT_KIND = FitKind(SelectionProbitSpec, SelectionProbitModel, fit, data="history")


class SelectionSurvivalSpec(Spec):
    kind: Literal["selection-survival"] = "selection-survival"


class SelectionSurvivalModel(Record):
    kind: Literal["selection-survival"] = "selection-survival"
    format_version: Literal[1] = 1
    observations: int
    converged: bool
    spec: SelectionSurvivalSpec
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


SURVIVAL_KIND = FitKind(SelectionSurvivalSpec, SelectionSurvivalModel, fit, data="history")
