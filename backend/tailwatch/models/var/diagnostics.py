"""How many lags a VAR needs, and whether its residuals are serially correlated."""

from collections.abc import Mapping

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.results import SIGNIFICANCE, ChiSquareTest
from tailwatch.models.var.design import Design, design_of, is_singular, unexplained
from tailwatch.models.var.spec import VarSpec
from tailwatch.record import Record
from tailwatch.series import Series

TABLE_LAGS, LM_LAGS = 8, 5
CRITERIA = ("fpe", "aic", "sc", "hq")


class LagRow(Record):
    lags: int
    log_likelihood: float
    lr: ChiSquareTest
    """Against one lag fewer, with Sims' correction for small samples."""
    fpe: float
    aic: float
    sc: float
    hq: float


class LagTable(Record):
    """Every row is fitted on the same periods, and without zero restrictions."""

    observations: int
    rows: list[LagRow]
    chosen: dict[str, int]
    """By criterion. For "lr", the longest lag that is significant at 5%, or else 0."""


def log_likelihood(residuals: Floats) -> float:
    periods, size = residuals.shape
    return float(-periods / 2 * (size * (np.log(2 * np.pi) + 1) + _log_determinant(residuals)))


def lag_table(spec: VarSpec, data: Mapping[str, Series]) -> LagTable | None:
    """As far as the sample allows: criteria favour any model that nearly exhausts it."""
    size, fixed = len(spec.names), 1 + len(spec.exogenous)
    for most in range(max(TABLE_LAGS, spec.lags), 0, -1):
        design = design_of(spec, data, most)
        if len(design.ordinals) < 2 * (fixed + most * size):
            continue
        residuals = [
            unexplained(design.outcomes, design.regressors[:, : fixed + lags * size])
            for lags in range(most + 1)
        ]
        if not is_singular(residuals[-1]) and _fits_a_float(residuals[-1]):
            return _table(residuals, fixed)
    return None


def _fits_a_float(residuals: Floats) -> bool:
    """FPE is a determinant, which many variables in huge or tiny units take out of range."""
    return abs(_log_determinant(residuals)) < 600


def _table(residuals: list[Floats], fixed: int) -> LagTable:
    periods, size = residuals[0].shape
    determinants = [_log_determinant(each) for each in residuals]
    rows = []
    for lags in range(1, len(residuals)):
        terms, determinant = fixed + lags * size, determinants[lags]
        penalty = terms * size / periods
        ratio = (periods - terms) * (determinants[lags - 1] - determinant)
        rows.append(
            LagRow(
                lags=lags,
                log_likelihood=log_likelihood(residuals[lags]),
                lr=ChiSquareTest.of(f"Lag {lags} has no effect", ratio, size**2),
                fpe=((periods + terms) / (periods - terms)) ** size * np.exp(determinant),
                aic=determinant + 2 * penalty,
                sc=determinant + np.log(periods) * penalty,
                hq=determinant + 2 * np.log(np.log(periods)) * penalty,
            )
        )
    chosen = {"lr": max((row.lags for row in rows if row.lr.p_value < SIGNIFICANCE), default=0)}
    for criterion in CRITERIA:
        chosen[criterion] = 1 + int(np.argmin([getattr(row, criterion) for row in rows]))
    return LagTable(observations=periods, rows=rows, chosen=chosen)


def serial_correlation(design: Design, residuals: Floats) -> dict[int, ChiSquareTest]:
    """Breusch-Godfrey LM tests, by the number of lags tested. An absent residual counts as 0."""
    periods, size = residuals.shape
    place = design.ordinals - design.ordinals[0] + LM_LAGS
    padded = np.zeros((place[-1] + 1, size))
    padded[place] = residuals
    # Under zero restrictions the residuals are not yet free of the terms held at zero.
    before = unexplained(residuals, design.regressors)
    regressors, tests = design.regressors, {}
    for lags in range(1, LM_LAGS + 1):
        regressors = np.hstack([regressors, padded[place - lags]])
        if periods < regressors.shape[1] + size or is_singular(before):
            break
        after = unexplained(residuals, regressors)
        statistic = periods * (size - np.trace(np.linalg.solve(before.T @ before, after.T @ after)))
        null = f"The residuals are not serially correlated up to lag {lags}"
        tests[lags] = ChiSquareTest.of(null, statistic, lags * size**2)
    return tests


def _log_determinant(residuals: Floats) -> float:
    return float(np.linalg.slogdet(residuals.T @ residuals / len(residuals))[1])
