"""TO BE WRITTEN."""

from typing import Any, Literal

from tailwatch.models.kind import FitKind
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record
from tailwatch.spec import Spec


def fit(*_: Any, **__: Any) -> Any:
    raise NotImplementedError


class PolicyRateSpec(Spec):
    kind: Literal["policy-rate"] = "policy-rate"


class PolicyRateModel(Record):
    kind: Literal["policy-rate"] = "policy-rate"
    format_version: Literal[1] = 1
    observations: int
    converged: bool
    spec: PolicyRateSpec
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


KIND = FitKind(PolicyRateSpec, PolicyRateModel, fit, data="series")
