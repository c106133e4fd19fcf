"""Both models' log-likelihoods, with exact gradients and Hessians.

Each has two linear indices: w for granting and k for the outcome. In the probit k = x·β. For
survival k = (x·β − ln t)/σ, which is linear in β/σ and 1/σ, so −ln t is the last covariate. In
these terms both are concave for a given ρ. The parameters are those of w, those of k, and atanh ρ.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.models.hazard.newton import Evaluation
from tailwatch.models.selection.bivariate import log_cdf2, log_density, mills


@dataclass(frozen=True, eq=False)
class Side:
    """One equation's part in some rows."""

    matrix: Floats
    """(coefficients, rows)"""
    sign: int
    """The rows' probability is Φ(sign × index). For 0 they have a density: the time is known."""


@dataclass(frozen=True, eq=False)
class Block:
    """Granted loans that ended in the same way, few enough to stay in the processor's cache."""

    selection: Floats
    """(coefficients, rows)"""
    outcome: Side


class Terms(NamedTuple):
    """Each row's log-likelihood, and its derivatives by w, k and r = ρ."""

    value: Floats
    w: Floats
    k: Floats
    r: Floats
    ww: Floats
    wk: Floats
    kk: Floats
    wr: Floats
    kr: Floats
    rr: Floats


def alone(sides: Sequence[Side], theta: Floats) -> Evaluation | None:
    """One equation by itself: a probit, or a censored regression."""
    value, gradient, hessian = 0.0, np.zeros(len(theta)), np.zeros((len(theta), len(theta)))
    for side in sides:
        index = theta @ side.matrix
        if side.sign:
            index *= side.sign
            logs = special.log_ndtr(index)
            ratio = np.exp(log_density(index) - logs)
            value += logs.sum()
            gradient += side.sign * (side.matrix @ ratio)
            hessian -= (side.matrix * (ratio * (ratio + index))) @ side.matrix.T
        else:
            value += log_density(index).sum()
            gradient -= side.matrix @ index
            hessian -= side.matrix @ side.matrix.T
    return _with_scale(value, gradient, hessian, sides, theta, -1)


def joint(rejected: Sequence[Side], granted: Sequence[Block], theta: Floats) -> Evaluation | None:
    """None outside the domain. A density is that of ln t in the units of the last covariate."""
    size = len(granted[0].selection)
    one, two, rho = slice(size), slice(size, -1), float(np.tanh(theta[-1]))
    if abs(rho) == 1 or (first := alone(rejected, theta[one])) is None:
        return None
    value, gradient, hessian = first.value, np.zeros(len(theta)), np.zeros((len(theta),) * 2)
    gradient[one], hessian[one, one] = first.gradient, first.hessian
    with np.errstate(over="ignore", invalid="ignore"):  # A wild trial step is turned down below.
        for block in granted:
            x1, x2, sign = block.selection, block.outcome.matrix, block.outcome.sign or 1
            terms = _quadrant if block.outcome.sign else _exact
            at = terms(theta[one] @ x1, sign * (theta[two] @ x2), sign * rho)
            value += at.value.sum()
            gradient[one] += x1 @ at.w
            gradient[two] += sign * (x2 @ at.k)
            gradient[-1] += sign * at.r.sum()
            hessian[one, one] += (x1 * at.ww) @ x1.T
            hessian[one, two] += sign * (x1 @ (x2 * at.wk).T)
            hessian[two, two] += (x2 * at.kk) @ x2.T
            hessian[one, -1] += sign * (x1 @ at.wr)
            hessian[two, -1] += x2 @ at.kr
            hessian[-1, -1] += at.rr.sum()
    stretch = 1 - rho * rho
    hessian[:-1, -1] *= stretch
    hessian[-1, -1] = stretch * (stretch * hessian[-1, -1] - 2 * rho * gradient[-1])
    gradient[-1] *= stretch
    hessian = np.triu(hessian) + np.triu(hessian, 1).T
    return _with_scale(value, gradient, hessian, [each.outcome for each in granted], theta, -2)


def _with_scale(
    value: float, gradient: Floats, hessian: Floats, sides: Sequence[Side], theta: Floats, at: int
) -> Evaluation | None:
    """Adds ln(1/σ) for each known time. `at` is its place among the parameters."""
    if count := sum(each.matrix.shape[1] for each in sides if not each.sign):
        if theta[at] <= 0:
            return None
        value += count * np.log(theta[at])
        gradient[at] += count / theta[at]
        hessian[at, at] -= count / theta[at] ** 2
    finite = np.isfinite(value) and np.isfinite(hessian).all()
    return Evaluation(float(value), gradient, hessian) if finite else None


def _quadrant(w: Floats, k: Floats, r: float) -> Terms:
    """ln Φ₂(w, k; r)"""
    spread = np.sqrt(1 - r * r)
    value, k_given_w, w_given_k = log_cdf2(w, k, r), (k - r * w) / spread, (w - r * k) / spread
    along_w = log_density(w) - value
    dw = np.exp(along_w + special.log_ndtr(k_given_w))
    dk = np.exp(log_density(k) - value + special.log_ndtr(w_given_k))
    dr = np.exp(np.maximum(along_w + log_density(k_given_w), -200)) / spread
    return Terms(
        value,
        dw,
        dk,
        dr,
        ww=-dw * (w + dw) - r * dr,
        wk=dr - dw * dk,
        kk=-dk * (k + dk) - r * dr,
        wr=-dr * (w_given_k / spread + dw),
        kr=-dr * (k_given_w / spread + dk),
        rr=dr * ((r + w_given_k * k_given_w) / spread**2 - dr),
    )


def _exact(w: Floats, k: Floats, r: float) -> Terms:
    """ln φ(k) + ln Φ(z), where z = (w − r k) / √(1 − r²)"""
    spread = np.sqrt(1 - r * r)
    z, z_r = (w - r * k) / spread, (r * w - k) / spread**3
    first = mills(z)
    second = -first * (first + z)
    return Terms(
        log_density(k) + special.log_ndtr(z),
        first / spread,
        -k - first * r / spread,
        first * z_r,
        ww=second / spread**2,
        wk=-second * r / spread**2,
        kk=second * (r / spread) ** 2 - 1,
        wr=second * z_r / spread + first * r / spread**3,
        kr=-second * z_r * r / spread - first / spread**3,
        rr=second * z_r**2 + first * (w / spread**3 + 3 * r * z_r / spread**2),
    )
