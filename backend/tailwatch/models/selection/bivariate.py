"""Φ₂(h, k; ρ) = P(X ≤ h, Y ≤ k) for standard normals, with a small relative error in the tails.

SciPy's has a small absolute error, which is of no use under a logarithm.

A strong correlation is first turned into two mild ones, by cutting the quadrant along X − Y or
X + Y. A mild one is Plackett's integral over ρ. Where that leaves too few digits, it is instead
the integral of φ(x) P(Y ≤ k | x), whose terms are all positive and are summed in logarithms.
"""

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy import special

from tailwatch.engine.arrays import Floats

LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)
_MILD, _SLIGHT = np.sqrt(0.5), 0.3
_SMALL = 1e-5
"""Above this, an absolute error of 1e-16 leaves eleven digits."""
_DEPTH = 36.0
"""The tail integral stops where its integrand has fallen by this much in logarithms."""
_FEW, _SOME, _MANY = (((x + 1) / 2, w / 2) for x, w in map(leggauss, (6, 12, 28)))


def log_density(x: Floats) -> Floats:
    return np.asarray(-0.5 * x * x - LOG_ROOT_TWO_PI)


def mills(x: Floats) -> Floats:
    """φ(x) / Φ(x)"""
    return np.asarray(np.sqrt(2 / np.pi) / special.erfcx(-x / np.sqrt(2)))


def log_cdf2(h: Floats, k: Floats, rho: float) -> Floats:
    """For finite `h` and `k` that broadcast together, and -1 < `rho` < 1."""
    if not -1 < rho < 1:
        raise ValueError("rho must lie strictly between -1 and 1")
    low, high = np.minimum(h, k), np.maximum(h, k)
    shape, low, high = np.shape(low), np.ravel(low), np.ravel(high)
    plain = _plain(low, high, rho)
    found = np.log(np.clip(plain, _SMALL, 1))
    if (small := plain < _SMALL).any():
        found[small] = _in_logs(low[small], high[small], rho)
    return np.asarray(found.reshape(shape))


def _plain(low: Floats, high: Floats, rho: float) -> Floats:
    if abs(rho) <= _MILD:
        return _plain_mild(low, high, rho)
    if rho < 0:
        half, first, second = np.sqrt((1 + rho) / 2), special.ndtr(low), special.ndtr(-high)
        cut = (low + high) / (2 * half)
        excess = _plackett(low, cut, half) - _plackett(-high, cut, -half)
        return np.asarray((first - second) * special.ndtr(cut) + excess)
    half, first, second = np.sqrt((1 - rho) / 2), special.ndtr(low), special.ndtr(high)
    cut = (high - low) / (2 * half)
    excess = _plackett(low, cut, -half) + _plackett(high, -cut, -half)
    return np.asarray(first + (second - first) * special.ndtr(-cut) + excess)


def _plain_mild(h: Floats, k: Floats, rho: float) -> Floats:
    return np.asarray(special.ndtr(h) * special.ndtr(k) + _plackett(h, k, rho))


def _in_logs(low: Floats, high: Floats, rho: float) -> Floats:
    if abs(rho) <= _MILD:
        return _log_mild(low, high, rho)
    half = np.sqrt((1 - abs(rho)) / 2)
    if rho > 0:
        cut = (high - low) / (2 * half)
        return np.asarray(np.logaddexp(_log_mild(low, cut, -half), _log_mild(high, -cut, -half)))
    cut = (low + high) / (2 * half)
    whole, part = _log_mild(low, cut, half), _log_mild(-high, cut, -half)
    # The two round to the same number only where the result is below about exp(-1e9).
    return np.asarray(whole + np.log(-np.expm1(np.minimum(part - whole, -1e-16))))


def _plackett(h: Floats, k: Floats, rho: float) -> Floats:
    """Φ₂(h, k; ρ) − Φ(h) Φ(k), for a mild ρ."""
    nodes, weights = _FEW if abs(rho) < _SLIGHT else _SOME
    angle = np.arcsin(rho)
    sine = np.sin(angle * nodes)
    factors = np.column_stack([sine, np.full_like(sine, -0.5)]) / (1 - sine * sine)[:, None]
    exponents = factors @ np.array([h * k, h * h + k * k])
    # exp is many times slower where it underflows.
    terms = np.exp(np.maximum(exponents, -100, out=exponents), out=exponents)
    return np.asarray(angle / (2 * np.pi) * (weights @ terms))


def _log_mild(h: Floats, k: Floats, rho: float) -> Floats:
    low, high = np.minimum(h, k), np.maximum(h, k)
    found, large = np.empty(len(low)), low > 0
    found[large] = np.log(_plain_mild(low[large], high[large], rho))
    low, high = low[~large], high[~large]
    # The integrand's logarithm has a curvature between -2 and -1, and peaks at or near `low`.
    spread = np.sqrt(1 - rho * rho)
    edge, tilt = (high - rho * low) / spread, rho / spread
    slope = -low - tilt * mills(edge)
    width = 2 * _DEPTH / (slope + np.sqrt(slope * slope + 2 * _DEPTH))
    nodes, weights = _MANY
    back, at_edge = nodes[:, None] * width, special.log_ndtr(edge)
    fall = back * (low - back / 2) + (special.log_ndtr(edge + tilt * back) - at_edge)
    found[~large] = log_density(low) + at_edge + np.log(width * (weights @ np.exp(fall)))
    return found
