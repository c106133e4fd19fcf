"""The model families that can be fitted. A new one is one more line in `FIT_KINDS`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from tailwatch.errors import InputError
from tailwatch.models import hazard, sector_macro, var
from tailwatch.record import Record
from tailwatch.spec import Spec, parse, read_json, suggest


@dataclass(frozen=True)
class Procedure:
    """Something else to do with a spec: `run(spec, data, options)`."""

    options: type[Spec]
    run: Callable[..., Record]
    reports_progress: bool = False
    """Whether `run` takes `progress`, a function that is told the share done."""


@dataclass(frozen=True)
class FitKind:
    spec: type[Spec]
    model: type[Record]
    fit: Callable[..., Record]
    """Takes the spec and the data."""
    procedures: Mapping[str, Procedure] = field(default_factory=dict)
    data: Literal["series", "history"] = "series"
    """Series by name, or a `HistoryData`."""
    reports_progress: bool = False
    """Whether `fit` takes `progress`."""


FIT_KINDS = {
    "hazard": FitKind(
        hazard.HazardSpec,
        hazard.HazardModel,
        hazard.fit,
        {
            "variants": Procedure(
                hazard.VariantsSpec, hazard.compare_variants, reports_progress=True
            ),
            "out-of-time": Procedure(
                hazard.OutOfTimeSpec, hazard.out_of_time, reports_progress=True
            ),
        },
        data="history",
        reports_progress=True,
    ),
    "sector-macro": FitKind(
        sector_macro.SectorMacroSpec,
        sector_macro.SectorMacroModel,
        sector_macro.fit,
        {
            "search": Procedure(sector_macro.SearchSpec, sector_macro.search),
            "backtest": Procedure(sector_macro.BacktestSpec, sector_macro.backtest),
        },
    ),
    "var": FitKind(var.VarSpec, var.VarModel, var.fit),
}


def fit_kind(name: str) -> FitKind:
    if name not in FIT_KINDS:
        raise InputError(f'there is no kind of model called "{name}"; {suggest(name, FIT_KINDS)}')
    return FIT_KINDS[name]


def read_fitted(path: str | Path) -> Record:
    """Read a fitted model of any kind from a JSON file."""
    document, file = read_json(Path(path)), Path(path).name
    if not isinstance(document, dict) or not isinstance(document.get("kind"), str):
        raise InputError('is not a fitted model: it has no "kind"', file=file)
    if document["kind"] == "hazard":  # It may also be typed in.
        return hazard.load_model(document, file=file)
    return parse(fit_kind(document["kind"]).model, document, file=file)
