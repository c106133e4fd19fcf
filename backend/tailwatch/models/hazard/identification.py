"""Plain explanations of data that cannot pin a model down."""

import re
from collections.abc import Sequence
from itertools import compress
from typing import NoReturn

import numpy as np
from scipy import linalg

from tailwatch.engine.arrays import Floats, sum_by
from tailwatch.errors import InputError, Problem
from tailwatch.models.formulas import Design
from tailwatch.models.formulas.columns import label_codes
from tailwatch.models.hazard.loan_periods import LoanPeriods
from tailwatch.models.hazard.newton import Peak
from tailwatch.models.hazard.outcomes import Outcomes
from tailwatch.models.timeseries.variables import quoted

_COLLINEAR, _QR_ROWS = 1e-8, 1024
_LEAK = "If it was recorded after the outcome was known, it must not be used at all."


def _refuse(code: str, cause: str) -> NoReturn:
    raise InputError(Problem(cause=cause, code=code))


def refuse_reserved_names(terms: Sequence[str]) -> None:
    for name in terms:
        if terms.count(name) > 1 or re.fullmatch(r"(variance|sigma)(\[.*\])?|persistence", name):
            _refuse("reserved_name", f'"{name}" would name two things. For a column, write I(x).')


def refuse_one_outcome(loans: LoanPeriods) -> None:
    if not loans.defaults.any():
        _refuse("no_defaults", "There is no default in the periods fitted, so nothing to explain.")
    if (loans.defaults == loans.trials).all():
        _refuse("no_survivors", "Every row is a default. A history needs the surviving loans too.")


def refuse_one_sided_categories(design: Design, loans: LoanPeriods) -> None:
    """The commonest separation, which would not be named if it lay in the reference level."""
    for name in dict.fromkeys(parts[0].factor for parts in design.columns if len(parts) == 1):
        if not (levels := design.factors[name].levels):
            continue
        labels = design.evaluator(loans.covariates).labels(design.factors[name].node)
        codes = label_codes(labels, levels)
        defaults, trials = (sum_by(codes, e, len(levels)) for e in (loans.defaults, loans.trials))
        for bad, fault, result in (
            (trials == 0, "no loans", "nothing can be estimated"),
            (defaults == 0, "no defaults", "the PD would be exactly zero"),
            (defaults == trials, "only defaults", "the PD would be exactly one"),
        ):
            if bad.any():
                found = quoted(level for level, each in zip(levels, bad, strict=True) if each)
                _refuse(
                    "separation" if trials.all() else "empty_category",
                    f"{name} has {fault} in {found}, so {result} there (separation). Join such a "
                    "category to another with merge(x, 'kept', 'joined'), use wider bands, or "
                    f"remove the term. {_LEAK}",
                )


def triangle(matrix: Floats, names: Sequence[str]) -> Floats:
    """R of the matrix's QR decomposition. Refuses a column that follows from earlier ones."""
    upper = np.zeros((len(names), len(names)))
    for start in range(0, len(matrix), _QR_ROWS):
        stacked = np.vstack([upper, matrix[start : start + _QR_ROWS]])
        upper = np.asarray(np.linalg.qr(stacked, mode="r"))
    sizes = np.linalg.norm(upper, axis=0)
    if not np.isfinite(sizes).all():
        _refuse("too_large", "A covariate is too large to calculate with. Scale or clip it.")
    for at, name in enumerate(names):
        if sizes[at] == 0:
            _refuse("collinear", f'"{name}" is zero in every row fitted. Remove it.')
        if abs(upper[at, at]) < _COLLINEAR * sizes[at]:
            weights = linalg.solve_triangular(upper[:at, :at], upper[:at, at]) * sizes[:at]
            others = list(compress(names, np.abs(weights) > 1e-6 * sizes[at]))
            how = "is constant" if others == ["Intercept"] else f"follows from {quoted(others)}"
            _refuse(
                "collinear",
                f'"{name}" {how} in the rows fitted (collinearity), so its own effect cannot be '
                "told apart. Remove one of the terms.",
            )
    return upper


def refuse_separation(
    outcomes: Sequence[Outcomes], peak: Peak, upper: Floats, names: Sequence[str]
) -> None:
    """Under separation the likelihood levels off while the steps go on in one direction."""
    for direction in (peak.next_step, peak.theta):
        helps = np.concatenate(
            [(each.matrix @ direction) * (1 if each.defaulted else -1) for each in outcomes]
        )
        if helps.max() > 0.01 and helps.min() > -1e-6 * helps.max():
            pull = np.abs(linalg.solve_triangular(upper, direction)) * np.linalg.norm(upper, axis=0)
            ruling = [
                names[at] for at in np.argsort(-pull).tolist() if pull[at] > 0.05 * pull.max()
            ]
            _refuse(
                "separation",
                f"With {quoted([e for e in ruling if e != 'Intercept'] or ruling)}, some rows' "
                "outcome can be told for certain (separation), so a coefficient would be infinite. "
                f"Remove or coarsen the term. {_LEAK}",
            )
