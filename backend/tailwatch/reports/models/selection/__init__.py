"""The page of a model of granting and default, or of granting and survival."""

from functools import partial

from tailwatch.models.selection import SelectionModel
from tailwatch.reports.models.lending import PROBIT_CHECKS, SURVIVAL_CHECKS
from tailwatch.reports.models.pages import Pages
from tailwatch.reports.models.selection import accuracy, estimates, findings
from tailwatch.reports.sections import KeyFigure, Parts


def page(model: SelectionModel) -> tuple[list[KeyFigure], Parts]:
    parts = {
        "Findings": partial(findings.sections, model),
        "Estimates": partial(estimates.sections, model),
        "Marginal effects": partial(estimates.marginal_effects, model),
        "Accuracy": partial(accuracy.sections, model),
    }
    if not model.converged:
        del parts["Findings"]
    return findings.key_figures(model), parts


PROBIT_PAGES = Pages(page, ["Estimates"], PROBIT_CHECKS)
SURVIVAL_PAGES = Pages(page, ["Estimates"], SURVIVAL_CHECKS)
