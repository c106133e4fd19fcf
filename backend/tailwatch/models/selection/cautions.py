"""What a reader of a fitted model should be warned of."""

from collections.abc import Iterator

import numpy as np

from tailwatch.models.selection.findings import CRITICAL
from tailwatch.models.selection.model import SelectionModel
from tailwatch.models.selection.sample import Equation, Sample
from tailwatch.models.selection.spec import LARGEST_RHO
from tailwatch.models.timeseries.regression import INTERCEPT
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.variables import quoted

_DEFAULTS_PER_COEFFICIENT, _WIDE, _MOST_INFLATION = 10, 1.0, 100.0
_WEAK = 10.0
"""The usual rule for instruments: a Wald statistic of at least this for each."""
_BY_ASSUMPTION = "Hold ρ at a few values, to see how much the conclusions depend on it."
NOT_CONVERGED = Caution(
    code="not_converged",
    message="The fit did not converge, so its estimates are not to be relied on and have no "
    "standard errors. Try fewer terms, a variable that explains only granting, or holding ρ at an "
    "assumed value.",
)


def cautions(model: SelectionModel, sample: Sample) -> Iterator[Caution]:
    found, terms = model.diagnostics, len(model.outcome_design.columns)
    if not model.converged:
        yield NOT_CONVERGED
    if model.spec.rho is None:
        yield from _exclusion(model)
    if model.converged:
        yield from _rho(model)
    if found.defaults < _DEFAULTS_PER_COEFFICIENT * terms:
        yield Caution(
            code="few_defaults",
            message=f"There are only {found.defaults:,} defaults for {terms} coefficients, so the "
            "estimates may be exaggerated.",
        )
    if model.kind == "selection-probit" and 2 * found.defaults > found.granted:
        yield Caution(
            code="mostly_defaults",
            message=f"{found.defaults / found.granted:.0%} of the granted loans count as defaults. "
            "If the column is 1 for repayment, every conclusion is reversed: write I(1 - x).",
        )
    yield from _collinearity("granting", sample.selection)
    yield from _collinearity("outcome", sample.outcome)


def _exclusion(model: SelectionModel) -> Iterator[Caution]:
    excluded = model.diagnostics.excluded
    if not excluded:
        yield Caution(
            code="no_exclusion",
            message="Every variable that explains granting is also in the outcome equation, so ρ "
            "and the correction rest on the normal law alone. If you can, add a variable that "
            "sways the decision but not the risk, such as the branch or a change of rules.",
        )
    elif model.covariance:
        own = sorted({at for name in excluded for at in model.selection_design.reading(name)})
        block = np.array(model.covariance.matrix)[np.ix_(own, own)]
        errors = np.sqrt(np.diag(block))
        z = model.alpha[own] / errors
        if z @ np.linalg.solve(block / np.outer(errors, errors), z) < _WEAK * len(own):
            yield Caution(
                code="weak_exclusion",
                message=f"What is left out of the outcome equation ({quoted(excluded)}) says "
                "little about granting, so ρ and the correction rest mostly on the normal law.",
            )


def _rho(model: SelectionModel) -> Iterator[Caution]:
    found = model.diagnostics
    lower = -1.0 if found.rho_interval.lower is None else found.rho_interval.lower
    upper = 1.0 if found.rho_interval.upper is None else found.rho_interval.upper
    allowed = f"the data allows {lower:.2f} to {upper:.2f}"
    if model.spec.rho is not None:
        if not lower <= model.rho <= upper:
            message = f"ρ is held at {model.rho:g}, but {allowed}."
            yield Caution(code="rho_contradicted", message=message)
        return
    if abs(model.rho) > LARGEST_RHO - 1e-9:
        yield Caution(
            code="rho_at_bound",
            message=f"ρ ran to its bound of {model.rho:g} ({allowed}), as if one unseen factor "
            "settled both the decision and the outcome. Too few defaults or a missing term is "
            "the likelier cause. The standard errors take ρ as known, so they are too small. "
            + _BY_ASSUMPTION,
        )
    elif upper - lower > _WIDE:
        yield Caution(
            code="rho_uncertain",
            message=f"ρ is poorly determined: {allowed}. So are the PDs of rejected applicants. "
            + _BY_ASSUMPTION,
        )
    floor = model.log_likelihood - CRITICAL**2 / 2
    peaks = (each.rho for each in found.profile if each.is_peak and each.log_likelihood > floor)
    if rivals := [f"{rho:.3g}" for rho in peaks if abs(rho - model.rho) > 0.1]:
        yield Caution(
            code="several_peaks",
            message=f"The likelihood also peaks, almost as high, at ρ = {' and '.join(rivals)}. "
            "The standard errors do not show that doubt.",
        )


def _collinearity(title: str, equation: Equation) -> Iterator[Caution]:
    names = equation.design.names
    if INTERCEPT not in names:
        return
    inverse = equation.inverse[: len(names), : len(names)]
    inflation = equation.matrix[:, : len(names)].var(axis=0) * (inverse**2).sum(axis=1)
    if tied := [n for n, each in zip(names, inflation, strict=True) if each > _MOST_INFLATION]:
        yield Caution(
            code="near_collinearity",
            message=f"In the {title} equation, the other terms explain over 99% of the variance of "
            f"{quoted(tied)}. Their separate effects are poorly determined; PDs are less affected.",
        )
