"""Least squares for one equation, and the periods that rule it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.timeseries.results import Coefficient

INTERCEPT = "Intercept"
LEAST_SPARE_PERIODS = 3
PERIODS_PER_COEFFICIENT, SHORT_SAMPLE = 5, 30
INFLUENTIAL_COOKS_DISTANCE, MOST_INFLUENTIAL = 0.5, 4
OUTLYING_SIGMAS = 5
NEAR_UNIT_ROOT = 0.98
_COLLINEAR = 1e-9


def term_name(variable: str, lag: int) -> str:
    return f"{variable}.l{lag}" if lag else variable


def coefficient_name(equation: str, term: str) -> str:
    return f"{equation}:{term}"


@dataclass(frozen=True, eq=False)
class Regression:
    terms: tuple[str, ...]
    estimates: Floats
    residuals: Floats
    projector: Floats
    """(terms, periods): turns outcomes into estimates."""
    leverage: Floats

    @property
    def spare(self) -> int:
        """The degrees of freedom."""
        return len(self.residuals) - len(self.terms)

    @property
    def variance(self) -> float:
        return float(self.residuals @ self.residuals / self.spare)

    @property
    def cooks_distance(self) -> Floats:
        # A period with a dummy of its own has leverage 1 and moves no other coefficient.
        room = np.where(self.leverage < 1 - 1e-8, 1 - self.leverage, np.inf)
        pull = self.residuals**2 * self.leverage / room**2
        return np.asarray(pull / (len(self.terms) * self.variance))

    def coefficients(self, equation: str) -> dict[str, Coefficient]:
        errors = np.sqrt(self.variance * np.square(self.projector).sum(axis=1))
        p_values = 2 * special.stdtr(self.spare, -np.abs(self.estimates / errors))
        return {
            coefficient_name(equation, term): Coefficient(estimate=estimate, se=se, p_value=p)
            for term, estimate, se, p in zip(
                self.terms, self.estimates, errors, p_values, strict=True
            )
        }


def regress(outcome: Floats, design: Floats, terms: Sequence[str], equation: str) -> Regression:
    periods, count = design.shape
    if periods < count + LEAST_SPARE_PERIODS:
        raise InputError(
            f'The equation for "{equation}" has {count} coefficients and {periods} complete '
            f"periods, but needs at least {count + LEAST_SPARE_PERIODS}. Use fewer lags or "
            "variables, or a longer sample."
        )
    sizes = np.linalg.norm(design, axis=0)
    q, r = np.linalg.qr(design / np.where(sizes > 0, sizes, 1))
    if len(repeated := np.flatnonzero(np.abs(np.diag(r)) < _COLLINEAR)):
        raise InputError(
            f'In the equation for "{equation}", "{terms[repeated[0]]}" is constant or follows '
            "exactly from the other terms in the periods fitted. Remove it."
        )
    projector = np.linalg.solve(r, q.T) / sizes[:, None]
    residuals = outcome - q @ (q.T @ outcome)
    if np.linalg.norm(residuals) <= _COLLINEAR * np.linalg.norm(outcome):
        raise InputError(
            f'"{equation}" is constant or follows exactly from its terms in the periods fitted, '
            "so there is no uncertainty to estimate."
        )
    return Regression(tuple(terms), projector @ outcome, residuals, projector, (q**2).sum(axis=1))


def influential(outcome: Floats, design: Floats, fitted: Regression) -> tuple[list[int], Floats]:
    """The rows that rule the fit, and the estimates without them.

    They are removed one at a time, because one extreme period hides the next.
    """
    kept, removed = list(range(len(outcome))), list[int]()
    while len(removed) < MOST_INFLUENTIAL:
        worst = int(fitted.cooks_distance.argmax())
        if fitted.cooks_distance[worst] < INFLUENTIAL_COOKS_DISTANCE:
            break
        removed.append(kept.pop(worst))
        try:
            fitted = regress(outcome[kept], design[kept], fitted.terms, "")
        except InputError:
            removed.pop()
            break
    return sorted(removed), fitted.estimates


def ruling_rows(outcome: Floats, design: Floats, fitted: Regression) -> set[int]:
    """The influential ones, and outliers, which may move no coefficient and yet widen every fan."""
    outlying = np.flatnonzero(fitted.residuals**2 > OUTLYING_SIGMAS**2 * fitted.variance)
    return {*outlying.tolist(), *(influential(outcome, design, fitted)[0] if fitted.terms else ())}


def is_short(periods: int, coefficients: int) -> bool:
    return periods < max(SHORT_SAMPLE, PERIODS_PER_COEFFICIENT * coefficients)


def root_moduli(lag_matrices: Floats) -> Floats:
    """(lags, n, n) -> the companion matrix's eigenvalues in modulus, largest first."""
    lags, size, _ = lag_matrices.shape
    if not lags:
        return np.zeros(0)
    companion = np.eye(lags * size, k=-size)
    companion[:size] = np.hstack(list(lag_matrices))
    return np.sort(np.abs(np.linalg.eigvals(companion)))[::-1].astype(np.float64)
