"""The model families that can be fitted. A new one is one more line in `FIT_KINDS`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeAlias

from tailwatch.errors import InputError
from tailwatch.models import hazard, sector_macro, var
from tailwatch.record import Record
from tailwatch.spec import Spec, decode_json, parse, read_json, suggest

FitSpec: TypeAlias = hazard.HazardSpec | sector_macro.SectorMacroSpec | var.VarSpec
FittedModel: TypeAlias = hazard.HazardModel | sector_macro.SectorMacroModel | var.VarModel


@dataclass(frozen=True)
class Procedure:
    """Something else to do with a spec: `run(spec, data, options, progress=None)`."""

    options: type[Spec]
    result: type[Record]
    run: Callable[..., Record]


@dataclass(frozen=True)
class FitKind:
    spec: type[Spec]
    model: type[FittedModel]
    _fit: Callable[..., FittedModel]
    procedures: Mapping[str, Procedure] = field(default_factory=dict)
    data: Literal["series", "history"] = "series"
    """Series by name, or a `HistoryData`."""

    def fit(
        self, spec: Spec, data: Any, progress: Callable[[float], None] | None = None
    ) -> FittedModel:
        """Only fits to a history take long enough to report progress."""
        return self._fit(spec, data, **({"progress": progress} if self.data == "history" else {}))

    def procedure(self, name: str) -> Procedure:
        if name not in self.procedures:
            hint = suggest(name, self.procedures) if self.procedures else "it has none"
            raise InputError(f'this kind of model has no procedure "{name}"; {hint}')
        return self.procedures[name]


FIT_KINDS = {
    "hazard": FitKind(
        hazard.HazardSpec,
        hazard.HazardModel,
        hazard.fit,
        {
            "variants": Procedure(
                hazard.VariantsSpec, hazard.VariantComparison, hazard.compare_variants
            ),
            "out-of-time": Procedure(hazard.OutOfTimeSpec, hazard.OutOfTime, hazard.out_of_time),
            "industry-effects": Procedure(
                hazard.IndustryEffectsSpec, hazard.IndustryEffects, hazard.industry_effects
            ),
        },
        data="history",
    ),
    "sector-macro": FitKind(
        sector_macro.SectorMacroSpec,
        sector_macro.SectorMacroModel,
        sector_macro.fit,
        {
            "search": Procedure(
                sector_macro.SearchSpec, sector_macro.SearchResult, sector_macro.search
            ),
            "backtest": Procedure(
                sector_macro.BacktestSpec, sector_macro.Backtest, sector_macro.backtest
            ),
        },
    ),
    "var": FitKind(var.VarSpec, var.VarModel, var.fit),
}


def fit_kind(name: str) -> FitKind:
    if name not in FIT_KINDS:
        raise InputError(f'there is no kind of model called "{name}"; {suggest(name, FIT_KINDS)}')
    return FIT_KINDS[name]


def parse_fitted(document: Any, file: str | None = None) -> FittedModel:
    """A fitted model of any kind, from JSON text or what that decodes to."""
    if isinstance(document, str | bytes):
        document = decode_json(document, file)
    if not isinstance(document, dict) or not isinstance(document.get("kind"), str):
        raise InputError('is not a fitted model: it has no "kind"', file=file)
    family = fit_kind(document["kind"])
    if "coefficients" not in document:
        raise InputError("has no coefficients; if it is a spec, fit it first", file=file)
    if family.model is hazard.HazardModel:  # It may also be typed in.
        return hazard.load_model(document, file=file)
    return parse(family.model, document, file=file)


def read_fitted(path: str | Path) -> FittedModel:
    return parse_fitted(read_json(Path(path)), Path(path).name)
