"""Books whose tail comes from somewhere that ordinary draws never go.

Each was once reported far too low, with a small error. The truth is by quadrature or convolution.
Over 20 seeds, honest 95% intervals cover fewer than 16 times in one case out of 400.
"""

import numpy as np
import pytest
from scipy import stats

from tailwatch import simulate
from tests import laws
from tests.books import lognormal_book, portfolio

SEEDS = range(20)
Z = np.linspace(-9, 9, 1441)


def pool_law(count, pd, rho):
    defaults = np.arange(count + 1)[:, None]
    p = np.maximum(laws.conditional_pd(pd, rho, Z), 1e-100)
    return stats.binom.pmf(defaults, count, p) @ stats.norm.pdf(Z) / stats.norm.pdf(Z).sum()


def assert_covered(estimates, truth):
    assert sum(abs(value - truth) <= 2.1 * se + 1e-9 for value, se in estimates) >= 16


def test_a_large_safe_sector_is_found():
    book = portfolio(sector=["a", "b"], exposure=[300, 3000], pd=[0.01, 1e-5], count=[300, 3000])
    model = {"asset_correlation": {"a": 0.15, "b": 0.9}, "sector_correlation": 0}
    law = np.convolve(pool_law(300, 0.01, 0.15), pool_law(3000, 1e-5, 0.9))
    runs = [simulate(book, model, levels=[0.99], draws=6000, seed=seed) for seed in SEEDS]
    assert_covered(
        [(run.highest.es, run.highest.es_se) for run in runs], laws.measures(law, 0.99)[1]
    )
    deviations = [(run.standard_deviation, run.standard_deviation_se) for run in runs]
    assert_covered(deviations, laws.moments(law)[1])


def test_a_pool_of_two_giants_is_as_two_giants():
    book = portfolio(bank=["A", "B"], exposure=[30, 600], pd=[0.01, 1e-5], count=[30, 2])
    law = laws.convolved([1] * 30 + [300, 300], [0.01] * 30 + [1e-5] * 2, 0.2)
    runs = [simulate(book, {"asset_correlation": 0.2}, draws=6000, seed=seed) for seed in SEEDS]
    assert_covered(
        [(run.highest.es, run.highest.es_se) for run in runs], laws.measures(law, 0.999)[1]
    )
    assert runs[0].banks["B"].expected_loss == pytest.approx(600e-5)
    assert runs[0].default_rate.mean == pytest.approx((0.3 + 2e-5) / 32)


def test_the_default_rates_tail_is_found_where_the_money_is_elsewhere():
    book = portfolio(sector=["few", "many"], exposure=[1e6, 1e3], pd=0.01, count=[100, 3000])
    model = {"asset_correlation": 0.15, "sector_correlation": 0}
    law = np.convolve(pool_law(100, 0.01, 0.15), pool_law(3000, 0.01, 0.15))
    runs = (simulate(book, model, levels=[0.9999], draws=5000, seed=seed) for seed in SEEDS)
    tails = [run.default_rate.levels[0] for run in runs]
    truth = laws.measures(law, 0.9999)[1] / 3100
    assert_covered([(tail.tail_mean, tail.tail_mean_se) for tail in tails], truth)


def test_a_pd_just_above_the_level_is_never_passed_off_as_exact():
    loan = portfolio(exposure=100, pd=0.0101)
    for seed in SEEDS:
        tail = simulate(loan, levels=[0.99], draws=10_000, seed=seed).highest
        assert tail.es <= 100 + 1e-9
        assert tail.var == 100 or (tail.var_se > 0 and tail.es_se > 0)


def test_a_run_gives_up_early_where_var_sits_on_a_step():
    small = lognormal_book(5000).table
    giant = {"exposure": 0.5 * small["exposure"].sum(), "pd": 0.001}
    book = portfolio(**{name: [*small[name], value] for name, value in giant.items()})
    result = simulate(book, {"asset_correlation": 0.01})
    assert result.draws < 500_000
    assert "sits at a step" in result.warnings[-1]


def test_equal_losses_added_in_another_order_are_one_value():
    book = portfolio(exposure=[666, 999, 1665], count=[20, 30, 50], pd=0.05, lgd=0.45)
    values = simulate(book, draws=20_000).distribution.exceedance.values
    assert np.diff(values).min() == pytest.approx(33.3 * 0.45)


def test_a_pool_too_large_to_count_is_a_sector_total():
    pool, total = (portfolio(exposure=1, pd=0.01, count=count) for count in (1e19, np.inf))
    assert simulate(pool, draws=1000).levels == simulate(total, draws=1000).levels
