"""The model families that can be fitted."""

from pathlib import Path
from typing import Any, TypeAlias

from tailwatch.errors import InputError
from tailwatch.models import duration, hazard, policy_rate, sector_macro, selection, var, vecm
from tailwatch.models.kind import FitKind
from tailwatch.spec import decode_json, parse, read_json, suggest

FitSpec: TypeAlias = (
    duration.DurationSpec
    | hazard.HazardSpec
    | policy_rate.PolicyRateSpec
    | sector_macro.SectorMacroSpec
    | selection.SelectionProbitSpec
    | selection.SelectionSurvivalSpec
    | var.VarSpec
    | vecm.VecmSpec
)
FittedModel: TypeAlias = (
    duration.DurationModel
    | hazard.HazardModel
    | policy_rate.PolicyRateModel
    | sector_macro.SectorMacroModel
    | selection.SelectionProbitModel
    | selection.SelectionSurvivalModel
    | var.VarModel
    | vecm.VecmModel
)

FIT_KINDS: dict[str, FitKind[FittedModel]] = {
    "duration": duration.KIND,
    "hazard": hazard.KIND,
    "policy-rate": policy_rate.KIND,
    "sector-macro": sector_macro.KIND,
    "selection-probit": selection.PROBIT_KIND,
    "selection-survival": selection.SURVIVAL_KIND,
    "var": var.KIND,
    "vecm": vecm.KIND,
}


def fit_kind(name: str) -> FitKind[FittedModel]:
    if name not in FIT_KINDS:
        raise InputError(f'there is no kind of model called "{name}"; {suggest(name, FIT_KINDS)}')
    return FIT_KINDS[name]


def parse_fitted(document: Any, file: str | None = None) -> FittedModel:
    """A fitted model of any kind, from JSON text or what that decodes to."""
    if isinstance(document, str | bytes):
        document = decode_json(document, file)
    if not isinstance(document, dict) or not isinstance(document.get("kind"), str):
        raise InputError('is not a fitted model: it has no "kind"', file=file)
    if document["kind"] == "factor":
        raise InputError("is a factor model, and a fitted one is needed here", file=file)
    family = fit_kind(document["kind"])
    if "coefficients" not in document:
        raise InputError("has no coefficients; if it is a spec, fit it first", file=file)
    if family.model is hazard.HazardModel:  # It may also be typed in.
        return hazard.load_model(document, file=file)
    return parse(family.model, document, file=file)


def read_fitted(path: str | Path) -> FittedModel:
    return parse_fitted(read_json(Path(path)), Path(path).name)
