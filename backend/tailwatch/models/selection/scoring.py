"""A fitted model applied to a table of applicants."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import polars as pl
from scipy import special

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.errors import InputError
from tailwatch.models.formulas import Design
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.selection.bivariate import log_cdf2
from tailwatch.models.selection.placeholders import without_placeholders
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.sample import Mask

if TYPE_CHECKING:
    from tailwatch.models.selection.model import SelectionModel

_LARGEST_LOG, _LARGEST_INDEX = 700.0, 1e4


@dataclass(frozen=True, eq=False)
class ApplicantScores:
    table: pl.DataFrame
    """`row`, any `id`, `p_granted`, `pd`, `pd_if_granted` and `pd_if_rejected`; for survival also
    `median_time` and `expected_time`, which like `pd` are not conditional on the decision."""
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


def conditional_pd(granting: Floats, risk: Floats, risk_rho: float, *, granted: bool) -> Floats:
    """From the two indices: the PD of someone who is known to have been granted, or rejected."""
    sign = 1 if granted else -1
    logs = log_cdf2(sign * granting, risk, sign * risk_rho) - special.log_ndtr(sign * granting)
    return np.asarray(np.exp(np.minimum(logs, 0)))


def score(
    model: "SelectionModel", table: pl.DataFrame, horizon: float | None, numbers: Ints | None
) -> ApplicantScores:
    if not table.height:
        raise InputError("The table of applicants has no rows.")
    rows = Rows(table, np.arange(table.height) + 2 if numbers is None else numbers)
    notices = _assumed(model)
    own = [
        name
        for name, kind in model.outcome_design.inputs.items()
        if kind == "number" and name not in model.selection_design.inputs
    ]
    rows = without_placeholders(rows, own, np.zeros(len(rows), dtype=bool), notices)
    warnings = [each for each in model.warnings if each.code != "near_collinearity"]
    granting = model.selection_design.matrix(rows) @ model.alpha
    known = _complete(model.outcome_design, rows, warnings)
    matrix = model.outcome_design.matrix(rows.take(known))
    risk, rho = model.risk_index(matrix, horizon), model.risk_rho
    absurd = ~(np.abs(granting) < _LARGEST_INDEX)
    absurd[known] |= ~(np.abs(matrix @ model.beta) < _LARGEST_INDEX)
    rows.refuse(absurd, None, "a covariate is far too large; check its unit", "too_large")
    found = {
        "pd": special.ndtr(risk),
        "pd_if_granted": conditional_pd(granting[known], risk, rho, granted=True),
        "pd_if_rejected": conditional_pd(granting[known], risk, rho, granted=False),
    }
    if model.kind == "selection-survival":
        horizon, centre = horizon or model.horizon, matrix @ model.beta
        found["median_time"] = np.exp(np.minimum(centre, _LARGEST_LOG))
        found["expected_time"] = np.exp(
            np.minimum(centre + model.sigma * model.sigma / 2, _LARGEST_LOG)
        )
        notice = (
            f"PDs are for default within {horizon:,.6g} of granting, in the unit of the times. No "
            f"loan was followed for more than {model.longest_time:,.6g}, so longer median and "
            "expected times rest on the lognormal law alone: use them to rank."
        )
        if horizon > model.longest_time:
            message = "The horizon is longer than any loan was followed, so PDs are extrapolated."
            warnings.append(Caution(code="beyond_data", message=message))
    else:
        notice = "PDs are for as long as the fitted loans were followed, which need not be a year."
    columns = [pl.Series("row", rows.numbers)]
    columns += [table["id"].cast(pl.String)] if "id" in table.columns else []
    columns.append(pl.Series("p_granted", special.ndtr(granting)))
    for name, values in found.items():
        filled = np.full(len(rows), np.nan)
        filled[known] = values
        columns.append(pl.Series(name, filled, nan_to_null=True))
    notices += _outside(model.outcome_design, rows.take(known))
    return ApplicantScores(pl.DataFrame(columns), (notice, *notices), tuple(warnings))


def _assumed(model: "SelectionModel") -> list[str]:
    """What the fit was told, which whoever scores with it may not know."""
    found = [] if model.spec.rho is None else [f"The model holds ρ at {model.rho:g}."]
    if model.kind == "selection-survival" and not (model.spec.event or model.spec.dates):
        found.append('The model has no "event", so it takes every loan to have ended in default.')
    return found


def _complete(design: Design, rows: Rows, warnings: list[Caution]) -> Mask:
    """The rows that can have a PD. A loan's size, for one, is often empty for the rejected."""
    evaluator = design.evaluator(rows)
    gaps = {name: evaluator.absent(each.node) for name, each in design.factors.items()}
    known = ~np.logical_or.reduce([np.zeros(len(rows), dtype=bool), *gaps.values()])
    if not known.any():
        design.matrix(rows)  # Refuses, and names the column.
    warnings += [
        Caution(
            code="missing_covariate",
            subject=name,
            message=f'"{name}" is empty in {absent.sum():,} of {len(rows):,} rows, from row '
            f"{rows.numbers[absent][0]}, so they have no PD. Fill it in to score them.",
        )
        for name, absent in gaps.items()
        if absent.any()
    ]
    return np.asarray(known)


def _outside(design: Design, rows: Rows) -> Iterator[str]:
    counts = {}
    for name, factor in design.factors.items():
        if seen := factor.seen:
            values = design.evaluator(rows).values(factor.node)
            counts[name] = np.count_nonzero((values < seen.lowest) | (values > seen.highest))
    if listed := ", ".join(f"{name} ({count:,})" for name, count in counts.items() if count):
        yield f"Some rows lie outside the range of the granted loans that were fitted: {listed}."
