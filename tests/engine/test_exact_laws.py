"""Simulated figures against laws known exactly.

Unless a test says otherwise the tolerance is four of the run's own standard errors: a correct
engine misses that about once in 10,000 comparisons, and test_coverage.py holds the errors honest.
"""

import numpy as np
import pytest
from scipy import stats

from tailwatch import simulate
from tests import laws
from tests.books import portfolio

LUMPY_LOSSES = [1, 1, 2, 3, 3, 5, 8, 8, 13, 21, 34, 55, 4, 6, 89]
LUMPY_PDS = [
    0.2,
    0.1,
    0.05,
    0.08,
    0.01,
    0.03,
    0.02,
    0.004,
    0.01,
    0.006,
    0.003,
    0.002,
    0.5,
    0.9,
    1e-4,
]


def assert_tail(figures, var, es):
    assert figures.var == pytest.approx(var, abs=4 * figures.var_se + 1e-9)
    assert figures.es == pytest.approx(es, abs=4 * figures.es_se + 1e-9)


@pytest.mark.parametrize(("pd", "rho"), [(0.01, 0.2), (0.0003, 0.24), (0.2, 0.03), (0.05, 0.6)])
def test_sector_total_follows_vasicek(pd, rho):
    book = portfolio(exposure=1, pd=pd, count=np.inf)
    result = simulate(book, {"asset_correlation": rho}, levels=[0.9, 0.99, 0.999], draws=20_000)
    for figures in result.levels:
        assert_tail(figures, *laws.vasicek(pd, rho, figures.level))
        assert 0 < figures.var_se < 0.01 * figures.var
    threshold = stats.norm.ppf(pd)
    both_default = stats.multivariate_normal([0, 0], [[1, rho], [rho, 1]], abseps=1e-12).cdf
    deviation = np.sqrt(both_default([threshold, threshold]) - pd**2)
    assert result.standard_deviation == pytest.approx(
        deviation, abs=4 * result.standard_deviation_se
    )


def test_default_model_gives_the_basel_risk_weight():
    # Basel's corporate risk weight at PD 1%, LGD 45% and 2.5 years is 92.32%.
    result = simulate(portfolio(exposure=1, pd=0.01, lgd=0.45, count=np.inf), draws=200_000)
    slope = (0.11852 - 0.05478 * np.log(0.01)) ** 2
    to_weight = 12.5 / (1 - 1.5 * slope)
    top = result.levels[-1]
    assert top.unexpected_loss * to_weight == pytest.approx(
        0.9232, abs=4 * top.unexpected_loss_se * to_weight + 5e-5
    )


@pytest.mark.parametrize("rho", [0.0, 0.2, 0.7])
def test_lumpy_book_follows_its_convolved_law(rho):
    law = laws.convolved(LUMPY_LOSSES, LUMPY_PDS, rho)
    book = portfolio(exposure=LUMPY_LOSSES, pd=LUMPY_PDS)
    levels = [0.5, 0.95, 0.99, 0.999]
    result = simulate(book, {"asset_correlation": rho}, levels=levels, draws=400_000)
    for figures in result.levels:
        assert_tail(figures, *laws.measures(law, figures.level))
    mean, deviation = laws.moments(law)
    assert result.expected_loss == pytest.approx(mean, rel=1e-9)
    assert result.standard_deviation == pytest.approx(
        deviation, abs=4 * result.standard_deviation_se
    )

    # Weights are at most 4.5, which bounds each probability's variance.
    def assert_probabilities(simulated, exact):
        bound = 4.5 * np.sqrt(4.5 * exact / result.draws) + 1e-9
        assert (np.abs(np.array(simulated) - exact) <= bound).all()

    curve, histogram = result.distribution.exceedance, result.distribution.histogram
    at_least = np.cumsum(law[::-1])[::-1]
    assert_probabilities(curve.probabilities, at_least[np.round(curve.values).astype(int)])
    binned, _ = np.histogram(np.arange(len(law)), histogram.edges, weights=law)
    assert_probabilities(histogram.probabilities, np.maximum(binned, 0))


@pytest.mark.parametrize("as_pool", [False, True])
@pytest.mark.parametrize(
    ("loans", "pd", "rho"), [(100, 0.01, 0.2), (400, 0.6, 0.1), (300, 0.02, 0)]
)
def test_equal_loans_and_their_pool_follow_the_mixed_binomial(loans, pd, rho, as_pool):
    law = laws.convolved([1] * loans, [pd] * loans, rho)
    book = (
        portfolio(exposure=loans, count=loans, pd=pd)
        if as_pool
        else portfolio(exposure=[1] * loans, pd=pd)
    )
    result = simulate(book, {"asset_correlation": rho}, levels=[0.5, 0.99, 0.999], draws=60_000)
    for figures, rate in zip(result.levels, result.default_rate.levels, strict=True):
        var, es = laws.measures(law, figures.level)
        assert_tail(figures, var, es)
        assert rate.quantile == pytest.approx(var / loans, abs=4 * rate.quantile_se + 1e-9)


def test_one_loan_has_var_zero_and_es_fifty():
    result = simulate(portfolio(exposure=100, pd=0.005), levels=[0.99, 0.999])
    low, high = result.levels
    assert (low.var, low.es, low.unexpected_loss) == pytest.approx((0, 50, -0.5))
    assert (high.var, high.es) == pytest.approx((100, 100))
    assert result.precision.reached


def test_pd_zero_never_defaults_and_pd_one_always_does():
    result = simulate(portfolio(exposure=[1000, 7, 500, 3], pd=[0, 1, 0, 1], count=[1, 1, 9, 2]))
    assert (result.expected_loss, result.certain_loss, result.standard_deviation) == (10, 10, 0)
    assert {(each.var, each.es, each.var_se, each.es_se) for each in result.levels} == {
        (10, 10, 0, 0)
    }
    assert result.default_rate.mean == pytest.approx(3 / 13)
    assert result.distribution.histogram.probabilities == pytest.approx([1])


def test_a_certain_loss_only_moves_the_distribution():
    plain = simulate(portfolio(exposure=LUMPY_LOSSES, pd=LUMPY_PDS), draws=5000)
    moved = simulate(portfolio(exposure=[*LUMPY_LOSSES, 1e3], pd=[*LUMPY_PDS, 1]), draws=5000)
    assert moved.levels[1].es == pytest.approx(plain.levels[1].es + 1e3)


def test_correlation_near_one_fails_borrowers_in_order_of_pd():
    book = portfolio(exposure=[1, 10, 100, 1000], pd=[0.2, 0.03, 0.004, 0.0005])
    result = simulate(
        book, {"asset_correlation": 0.999999}, levels=[0.9, 0.99, 0.999], draws=50_000
    )
    assert [each.var for each in result.levels] == [1, 11, 111]
    assert_tail(result.levels[-1], 111, 111 + 1000 * 0.0005 / 0.001)


def test_a_vast_safe_name_is_in_the_expected_shortfall():
    # It fails once in a million draws yet doubles ES. A run of 4,000 draws must not miss that.
    losses, pds = [1] * 200 + [20_000], [0.01] * 200 + [1e-6]
    small = laws.convolved(losses[:-1], pds[:-1], 0.1)
    # With the giant's default lying beyond VaR in any case, it adds its expected loss to the tail.
    var, es_without = laws.measures(small, 0.999)
    result = simulate(portfolio(exposure=losses, pd=pds), {"asset_correlation": 0.1}, draws=4000)
    top = result.levels[-1]
    assert top.es == pytest.approx(es_without + 20, abs=4 * top.es_se + 0.05)
    assert top.es_se < 0.2 * top.es
    assert top.var == pytest.approx(var, abs=4 * top.var_se)


def test_a_borrower_fails_on_all_its_loans_and_at_all_its_banks():
    book = portfolio(
        borrower=["X", "X", "X", None], bank=["A", "A", "B", "B"], exposure=[1, 2, 4, 8], pd=0.1
    )
    result = simulate(book, {"asset_correlation": 0}, draws=20_000)
    assert result.distribution.exceedance.values == [0, 7, 8, 15]
    assert result.banks["A"].distribution.exceedance.values == [0, 3]
    assert result.banks["B"].distribution.exceedance.values == [0, 4, 8, 12]
    assert result.default_rate.distribution.exceedance.values == [0, 0.5, 1]
    assert result.banks["A"].default_rate.distribution.exceedance.values == [0, 1]
    assert [bank.expected_loss for bank in result.banks.values()] == pytest.approx([0.3, 1.2])


def test_each_bank_gets_its_own_tail():
    # Twelve banks in twelve independent sectors: no one shift serves two of them.
    names = [f"{number:02}" for number in range(12)]
    pds = np.linspace(0.002, 0.05, 12)
    book = portfolio(
        bank=names, sector=names, exposure=np.geomspace(1, 1e4, 12), pd=pds, count=np.inf
    )
    result = simulate(book, {"asset_correlation": 0.2, "sector_correlation": 0}, draws=30_000)
    for bank, pd in zip(result.banks.values(), pds, strict=True):
        var, es = laws.vasicek(pd, 0.2, 0.999)
        assert_tail(bank.levels[-1], var * bank.exposure, es * bank.exposure)
        assert bank.levels[-1].var_se < 0.02 * bank.levels[-1].var
    assert result.default_rate.basis == "exposure"
