"""TO BE WRITTEN."""

from typing import Any, Literal

from tailwatch.models.kind import FitKind
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record
from tailwatch.spec import Spec


def fit(*_: Any, **__: Any) -> Any:
    raise NotImplementedError


class DurationSpec(Spec):
    kind: Literal["duration"] = "duration"


class DurationModel(Record):
    kind: Literal["duration"] = "duration"
    format_version: Literal[1] = 1
    observations: int
    converged: bool
    spec: DurationSpec
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


KIND = FitKind(DurationSpec, DurationModel, fit, data="history")
