import warnings

import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.coint_tables import c_sja, c_sjt
from statsmodels.tsa.stattools import adfuller, kpss

from tailwatch.models.vecm.design import RESTRICTED, UNRESTRICTED, Design
from tailwatch.models.vecm.inference import rank, unit_roots
from tailwatch.models.vecm.reduced_rank import estimate
from tests.cycles import CASES, cycle, fit

# MacKinnon, Haug and Michelis (1999): 5% limits for 1 to 5 common trends.
RESTRICTED_LIMITS = {
    ("restricted-constant", "trace"): [9.16, 20.26, 35.19, 54.08, 76.97],
    ("restricted-constant", "maximum"): [9.16, 15.89, 22.30, 28.59, 34.81],
    ("restricted-trend", "trace"): [12.52, 25.87, 42.92, 63.88, 88.80],
    ("restricted-trend", "maximum"): [12.52, 19.39, 25.82, 32.12, 38.33],
}


def test_the_p_values_of_the_papers_table_1():
    p = rank.p_values("constant", "trace", np.array([57.4765, 23.9003, 1, 1]))
    assert p[0] == pytest.approx(0.0048, abs=0.0005)
    assert p[1] == pytest.approx(0.2047, abs=0.003)
    limits = rank.critical_values("constant", "trace", 4)
    assert limits[:2] == pytest.approx([47.8561, 29.7970], abs=0.15)


@pytest.mark.parametrize(("test", "table"), [("trace", c_sjt), ("maximum", c_sja)])
@pytest.mark.parametrize(("case", "order"), [("none", -1), ("constant", 0), ("trend", 1)])
def test_published_limits_have_their_p_values(case, order, test, table):
    """statsmodels holds the same authors' 10, 5 and 1% limits for up to 12 trends.

    Our moments come from 100,000 draws, which leaves an error of about 0.001 in p at 10%.
    """
    limits = np.array([table(trends, order) for trends in range(12, 0, -1)])
    for column, (level, error) in enumerate({0.1: 0.005, 0.05: 0.003, 0.01: 0.0015}.items()):
        assert rank.p_values(case, test, limits[:, column]) == pytest.approx(level, abs=error)


@pytest.mark.parametrize(("case", "test"), RESTRICTED_LIMITS)
def test_published_limits_with_a_restricted_term(case, test):
    limits = np.array(RESTRICTED_LIMITS[case, test][::-1])
    assert rank.p_values(case, test, limits) == pytest.approx(0.05, abs=0.003)


@pytest.mark.parametrize("case", CASES)
def test_p_values_are_uniform_on_random_walks(case):
    """Through the estimator itself, so each case's table is checked against its regression."""
    rng, periods = np.random.default_rng(7), 300
    time = np.arange(periods)
    steady = {"Intercept": np.ones(periods), "Trend": time / periods}
    inside, outside = ([steady[t] for t in each[case]] for each in (RESTRICTED, UNRESTRICTED))
    short_run, found = np.reshape(outside, (-1, periods)).T, []
    for _ in range(400):
        changes = rng.normal(size=(periods, 2)) + 3 * short_run.sum(axis=1, keepdims=True)
        levels = np.column_stack([np.cumsum(changes, axis=0) - changes, *inside])
        eigenvalues = estimate(Design(time, 0, changes, levels, short_run), 0).eigenvalues
        both = zip(("trace", "maximum"), rank.statistics(eigenvalues, periods), strict=True)
        found.append([rank.p_values(case, test, values)[0] for test, values in both])
    for p in np.transpose(found):
        assert stats.kstest(p, "uniform").pvalue > 0.002


@pytest.mark.parametrize("trend", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_unit_root_statistics_match_statsmodels(seed, trend):
    levels, terms = cycle(120 + 30 * seed, seed), "ct" if trend else "c"
    for values in levels[:, 0], levels[:, 0] - 2 * levels[:, 1], np.diff(levels[:, 2]):
        with warnings.catch_warnings(action="ignore"):
            theirs = tuple(adfuller(values, regression=terms)), tuple(kpss(values, terms))
        ours = unit_roots.adf(values, trend)
        assert (ours.statistic, ours.p_value, ours.lags) == pytest.approx(theirs[0][:3], abs=1e-9)
        ours = unit_roots.kpss(values, trend)
        assert (ours.statistic, ours.lags) == pytest.approx((theirs[1][0], theirs[1][2]))


def test_kpss_p_values():
    # Without a trend the law is Cramér and von Mises', whose points Anderson and Darling give.
    for statistic, p in {0.11888: 0.5, 0.3473: 0.1, 0.46136: 0.05, 0.74346: 0.01}.items():
        assert unit_roots.kpss_p(statistic, False) == pytest.approx(p, abs=2e-5)
    # With one, Kwiatkowski and others (1992) simulated it, to about a tenth of p.
    for statistic, p in {0.119: 0.1, 0.146: 0.05, 0.216: 0.01}.items():
        assert unit_roots.kpss_p(statistic, True) == pytest.approx(p, rel=0.1)
    assert unit_roots.kpss_p(50, False) < 1e-5


def test_unit_root_verdicts():
    noise = np.random.default_rng(3).normal(size=(300, 3))
    levels = np.column_stack([noise[:, 0], noise[:, 1] + np.arange(300) / 9, noise[:, 2].cumsum()])
    verdicts = [each.verdict for each in fit(levels).unit_roots.values()]
    assert verdicts == ["stationary", "trend-stationary", "unit-root"]
