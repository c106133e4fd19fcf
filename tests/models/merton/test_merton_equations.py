"""The solver against a textbook, Black and Scholes run forwards, and its limits."""

import numpy as np
import pytest
from scipy import optimize, stats

from tailwatch.models.merton.equations import solve

N = stats.norm.cdf


def one(equity, volatility, barrier, rate=0.0, horizon=1.0):
    found = solve(*(np.array([float(x)]) for x in (equity, volatility, barrier, rate)), horizon)
    return found.assets[0], found.volatility[0], found.distance[0], found.pd[0]


def priced(assets, volatility, barrier, rate, horizon):
    """Equity, its volatility, and d2."""
    spread = volatility * np.sqrt(horizon)
    d1 = (np.log(assets / barrier) + rate * horizon) / spread + spread / 2
    equity = assets * N(d1) - barrier * np.exp(-rate * horizon) * N(d1 - spread)
    with np.errstate(all="ignore"):
        return equity, volatility * assets * N(d1) / equity, d1 - spread


def test_hulls_example():
    # Hull, Options, Futures, and Other Derivatives, on default probabilities from equity prices.
    # The tolerances are the book's rounding.
    assets, volatility, distance, pd = one(3, 0.8, 10, 0.05)
    assert assets == pytest.approx(12.40, abs=0.005)
    assert volatility == pytest.approx(0.2123, abs=5e-5)
    assert distance == pytest.approx(1.1408, abs=5e-5)
    assert pd == pytest.approx(0.127, abs=5e-4)


@pytest.mark.parametrize("horizon", [0.05, 1, 10])
def test_known_assets_come_back(horizon):
    rng, count = np.random.default_rng(6), 5000
    assets, volatility = 10 ** rng.uniform(-2, 12, count), 10 ** rng.uniform(-4, 0.3, count)
    barrier, rate = assets * 10 ** rng.uniform(-4, 0.5, count), rng.uniform(-0.02, 0.15, count)
    barrier[:1500] = (assets * np.exp(rate * horizon + volatility * rng.normal(size=count)))[:1500]
    equity, equity_volatility, distance = priced(assets, volatility, barrier, rate, horizon)
    sound = distance > -5  # Further out, pricing by subtraction loses the digits.
    assert sound.mean() > 0.8
    found = solve(equity[sound], equity_volatility[sound], barrier[sound], rate[sound], horizon)
    # The inverse problem magnifies the prices' rounding, most for insolvent firms.
    np.testing.assert_allclose(found.assets, assets[sound], rtol=1e-7)
    np.testing.assert_allclose(found.volatility, volatility[sound], rtol=1e-6)
    np.testing.assert_allclose(found.distance, distance[sound], rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("volatility", [0.1, 0.8, 3.0])
@pytest.mark.parametrize("equity", [1e-10, 1e-15, 1e-100])
def test_extreme_leverage_reaches_its_limit(equity, volatility):
    # As equity vanishes, the equations become d + n(d) / N(d) = 1 / volatility.
    limit = optimize.brentq(lambda d: d + stats.norm.pdf(d) / N(d) - 1 / volatility, -9, 20)
    assert one(equity, volatility, 1)[2] == pytest.approx(limit, abs=1e-6)


def test_a_safe_firm_is_its_equity_plus_riskless_debt():
    assets, volatility, distance, pd = one(100, 1e-6, 50, 0.03)
    assert assets == pytest.approx(100 + 50 * np.exp(-0.03), rel=1e-13)
    assert volatility == pytest.approx(1e-4 / assets, rel=1e-13)
    assert distance == pytest.approx((np.log(assets / 50) + 0.03) / volatility, rel=1e-10)
    assert pd == 0
    assert one(100, 0.3, 0) == (100, 0.3, np.inf, 0)


def test_everything_plausible_is_solved_and_more_risk_never_lowers_the_pd():
    rng, count = np.random.default_rng(7), 10_000
    equity, volatility = 10 ** rng.uniform(-12, 12, count), 10 ** rng.uniform(-8, 1, count)
    ones, rate = np.ones(count), rng.uniform(-0.02, 0.3, count)
    distance = solve(equity, volatility, ones, rate, 1).distance
    assert np.isfinite(distance).all()
    assert (solve(equity, 1.1 * volatility, ones, rate, 1).distance < distance).all()
