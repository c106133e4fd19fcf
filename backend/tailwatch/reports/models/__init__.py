"""A page for each family of fitted models, and for what further fits find out about one."""

from collections.abc import Callable
from typing import Any

from tailwatch.errors import InputError
from tailwatch.models.fitting import FittedModel
from tailwatch.record import Record
from tailwatch.reports.models import (
    hazard,
    hazard_checks,
    industry_effects,
    sector_macro,
    sector_macro_checks,
    var,
)
from tailwatch.reports.sections import KeyFigure, Parts, Report
from tailwatch.spec import suggest

_PAGES: dict[str, Callable[[Any], tuple[list[KeyFigure], Parts]]] = {
    "hazard": hazard.page,
    "sector-macro": sector_macro.page,
    "var": var.page,
}
_CHECKS: dict[tuple[str, str], Callable[[Any, Any], Report]] = {
    ("hazard", "variants"): hazard_checks.variants_report,
    ("hazard", "out-of-time"): hazard_checks.out_of_time_report,
    ("hazard", "industry-effects"): industry_effects.report,
    ("sector-macro", "backtest"): sector_macro_checks.backtest_report,
    ("sector-macro", "search"): sector_macro_checks.search_report,
}
_ESTIMATES = {"hazard": ["Estimates"], "sector-macro": ["Fit", "The macro VAR"], "var": ["Fit"]}


def model_report(model: FittedModel, part: str | None = None) -> Report:
    """One part, or for None all of them. An empty name stands for the first."""
    key_figures, parts = _PAGES[model.kind](model)
    part = next(iter(parts)) if part == "" else part
    if part is not None and part not in parts:
        raise InputError(f'the report has no part "{part}"; {suggest(part, parts)}')
    return _report(model, key_figures, parts, [part] if part else list(parts))


def estimates_report(model: FittedModel) -> Report:
    """The parts with the coefficients, which need no simulation. Else the first part."""
    key_figures, parts = _PAGES[model.kind](model)
    return _report(model, key_figures, parts, _ESTIMATES.get(model.kind, list(parts)[:1]))


def _report(
    model: FittedModel, key_figures: list[KeyFigure], parts: Parts, shown: list[str]
) -> Report:
    return Report(
        warnings=[each.message for each in model.warnings],
        notices=list(model.notices),
        key_figures=key_figures,
        parts=list(parts),
        sections=[section for name in shown for section in parts[name]()],
    )


def check_report(model: FittedModel, procedure: str, result: Record) -> Report:
    return _CHECKS[model.kind, procedure](model, result)


def procedure_report(kind: str, procedure: str, result: Record) -> Report:
    """Of a procedure that was run on a spec, with no fitted model at hand."""
    return _CHECKS[kind, procedure](None, result)
