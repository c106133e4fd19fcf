"""What a family of models tells the rest of the program about itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

from tailwatch.errors import InputError
from tailwatch.record import Record
from tailwatch.spec import Spec, suggest

ModelT_co = TypeVar("ModelT_co", bound=Record, covariant=True)


@dataclass(frozen=True)
class Procedure:
    """Something else to do with a spec: `run(spec, data, options, progress=None)`."""

    options: type[Spec]
    result: type[Record]
    run: Callable[..., Record]


@dataclass(frozen=True)
class FitKind(Generic[ModelT_co]):
    spec: type[Spec]
    model: type[ModelT_co]
    _fit: Callable[..., ModelT_co]
    procedures: Mapping[str, Procedure] = field(default_factory=dict)
    data: Literal["series", "history"] = "series"
    """Series by name, or a `HistoryData`."""
    takes_scenarios: bool = False
    """If its spec names any series."""
    gives_losses: bool = False
    """Whether a stress test can run a portfolio under it."""

    def fit(
        self, spec: Spec, data: Any, progress: Callable[[float], None] | None = None
    ) -> ModelT_co:
        """Only fits to a history take long enough to report progress."""
        return self._fit(spec, data, **({"progress": progress} if self.data == "history" else {}))

    def procedure(self, name: str) -> Procedure:
        if name not in self.procedures:
            hint = suggest(name, self.procedures) if self.procedures else "it has none"
            raise InputError(f'this kind of model has no procedure "{name}"; {hint}')
        return self.procedures[name]
