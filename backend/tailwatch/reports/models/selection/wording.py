"""What the parts of the page say alike."""

from tailwatch.formatting import exact
from tailwatch.models.selection import SelectionModel
from tailwatch.models.selection.results import SelectionEffect


def pd_name(model: SelectionModel) -> str:
    if model.kind == "selection-probit":
        return "the PD"
    unit = "days" if model.spec.dates else "units of time"
    return f"the PD within {exact(model.horizon, 4)} {unit}"


def naive_name(model: SelectionModel) -> str:
    return "probit" if model.kind == "selection-probit" else "censored regression"


def rho_meaning(model: SelectionModel) -> str:
    if model.kind == "selection-probit":
        return (
            "ρ is the correlation between what the terms leave unexplained of granting and of "
            "default. Default is coded 1, so a positive ρ means that the lender's unexplained "
            "choices favour riskier applicants. With repayment coded 1 its sign would turn."
        )
    return (
        "ρ is the correlation between what the terms leave unexplained of granting and of log "
        "survival time. A negative ρ means that the lender's unexplained choices favour applicants "
        "who default sooner."
    )


def step(effect: SelectionEffect) -> str:
    """The change that `points` is for."""
    if effect.spread is None:
        return "Yes against no" if effect.against == "0" else f"Against {effect.against}"
    return f"{exact(effect.spread, 3)} more"


def points(effect: SelectionEffect, spread: float | None) -> float:
    """In percentage points; for a slope, of a rise by `spread`."""
    return 100 * effect.estimate * (spread or 1)
