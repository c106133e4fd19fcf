"""Φ₂ against adaptive quadrature of another formula, against SciPy, and against closed forms."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from scipy import integrate, special, stats

from tailwatch.models.selection.bivariate import log_cdf2

RHOS = [-0.999, -0.9855, -0.9234, -0.71, -0.7, -0.29, 0.05, 0.31, 0.7, 0.72, 0.9234, 0.9855, 0.999]


def by_quadrature(h, k, rho):
    """ln ∫ φ(x) Φ((k − ρx)/√(1 − ρ²)) dx up to h, by QUADPACK in pieces around the peak."""
    spread = np.sqrt(1 - rho**2)

    def logs(x):
        return -x * x / 2 + special.log_ndtr((k - rho * x) / spread)

    steps = 10.0 ** np.arange(-5, 2)
    grid = h - np.append(0, np.geomspace(1e-6, 100, 4000))
    peak = grid[np.argmax(logs(grid))]
    top, edge = logs(peak), k / rho
    cuts = np.concatenate([peak - steps, peak + steps, edge + spread * np.array([-8, 0, 8])])
    cuts = np.unique(cuts[(cuts > peak - 12) & (cuts < h)])
    area = integrate.quad(
        lambda x: np.exp(logs(x) - top), peak - 12, h, points=cuts, epsabs=0, epsrel=1e-9, limit=200
    )[0]
    return top + np.log(area) - np.log(2 * np.pi) / 2


@pytest.mark.parametrize("rho", RHOS)
def test_the_relative_error_is_small_far_into_the_tails(rho):
    places = [-30, -8.1, -4, -1.7, 0, 0.6, 3.9, 8]
    h, k = np.array(list(combinations_with_replacement(places, 2))).T
    expected = [by_quadrature(*each, rho) for each in zip(h, k, strict=True)]
    # An absolute error in the logarithm is a relative one in Φ₂. The logarithm goes down to
    # -900,000, where a float has no more digits than the relative tolerance allows.
    assert log_cdf2(h, k, rho) == pytest.approx(expected, abs=1e-9, rel=1e-10)
    assert np.array_equal(log_cdf2(k, h, rho), log_cdf2(h, k, rho))


@pytest.mark.parametrize("rho", RHOS)
def test_it_agrees_with_scipy_and_obeys_the_identities(rho):
    h, k = np.random.default_rng(1).normal(0, 4, (2, 2000))
    law = stats.multivariate_normal(cov=[[1, rho], [rho, 1]])
    # In two dimensions SciPy uses Genz's routine, whose absolute error is about 1e-15.
    found = np.exp(log_cdf2(h[:50], k[:50], rho))
    assert found == pytest.approx(law.cdf(np.c_[h, k][:50]), abs=1e-13)
    halves = np.logaddexp(log_cdf2(h, k, rho), log_cdf2(h, -k, -rho))
    assert halves == pytest.approx(special.log_ndtr(h), abs=1e-9)
    sheppard = 0.25 + np.arcsin(rho) / (2 * np.pi)
    assert np.exp(log_cdf2(np.zeros(1), np.zeros(1), rho)) == pytest.approx(sheppard, rel=1e-12)


def test_arrays_broadcast_and_independence_gives_the_product():
    h, k = np.array([[-37.0], [0.3]]), np.array([-20.0, -1.0, 50.0])
    assert log_cdf2(h, k, 0.0) == pytest.approx(special.log_ndtr(h) + special.log_ndtr(k), 1e-12)
