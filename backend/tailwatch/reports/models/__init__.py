"""A page for each family of fitted models, and for what further fits find out about one."""

from tailwatch.errors import InputError
from tailwatch.models.fitting import FittedModel
from tailwatch.record import Record
from tailwatch.reports.models import (
    duration,
    hazard,
    hazard_checks,
    industry_effects,
    policy_rate,
    sector_macro,
    sector_macro_checks,
    selection,
    var,
    vecm,
)
from tailwatch.reports.models.pages import Pages
from tailwatch.reports.sections import KeyFigure, Parts, Report
from tailwatch.spec import suggest

_PAGES = {
    "duration": duration.PAGES,
    "hazard": Pages(
        hazard.page,
        ["Estimates"],
        {
            "variants": hazard_checks.variants_report,
            "out-of-time": hazard_checks.out_of_time_report,
            "industry-effects": industry_effects.report,
        },
    ),
    "policy-rate": policy_rate.PAGES,
    "sector-macro": Pages(
        sector_macro.page,
        ["Fit", "The macro VAR"],
        {
            "backtest": sector_macro_checks.backtest_report,
            "search": sector_macro_checks.search_report,
        },
    ),
    "selection-probit": selection.PROBIT_PAGES,
    "selection-survival": selection.SURVIVAL_PAGES,
    "var": Pages(var.page, ["Fit"]),
    "vecm": vecm.PAGES,
}


def model_report(model: FittedModel, part: str | None = None) -> Report:
    """One part, or for None all of them. An empty name stands for the first."""
    key_figures, parts = _PAGES[model.kind].model(model)
    part = next(iter(parts)) if part == "" else part
    if part is not None and part not in parts:
        raise InputError(f'the report has no part "{part}"; {suggest(part, parts)}')
    return _report(model, key_figures, parts, [part] if part else list(parts))


def estimates_report(model: FittedModel) -> Report:
    key_figures, parts = _PAGES[model.kind].model(model)
    return _report(model, key_figures, parts, list(_PAGES[model.kind].estimates))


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
    return _PAGES[model.kind].checks[procedure](model, result)


def procedure_report(kind: str, procedure: str, result: Record) -> Report:
    """Of a procedure that was run on a spec, with no fitted model at hand."""
    return _PAGES[kind].checks[procedure](None, result)
