import numpy as np
import pytest
from scipy import optimize, stats

from tailwatch.models.duration.likelihood import RUNNING, Spells
from tailwatch.models.duration.nonparametric import nonparametric, product_limit, turnbull


def exact_spells(exits, seed):
    rng = np.random.default_rng(seed)
    times, exit = rng.integers(1, 25, 200).astype(float), rng.integers(RUNNING, exits, 200)
    return Spells(times, np.where(exit == RUNNING, np.inf, times), exit)


def test_kaplan_meier_is_scipys():
    spells = exact_spells(1, seed=1)
    found = nonparametric(spells, 1)
    expected = stats.ecdf(stats.CensoredData.right_censored(spells.lower, spells.exit == RUNNING))
    assert found.method == "Kaplan-Meier"
    assert found.incidence[0] == pytest.approx(expected.cdf.evaluate(found.times))


def test_aalen_johansen_by_hand():
    times, exit = np.array([1.0, 2, 3, 4]), np.array([1, RUNNING, 0, 1])
    found = nonparametric(Spells(times, np.where(exit < 0, np.inf, times), exit), 2)
    # One minus Kaplan-Meier would give the first exit 1/2.
    assert found.incidence.tolist() == [[0, 0, 3 / 8, 3 / 8], [1 / 4, 1 / 4, 1 / 4, 5 / 8]]


@pytest.mark.parametrize("exits", [1, 2])
@pytest.mark.parametrize("seed", range(3))
def test_on_exact_times_turnbull_is_the_product_limit(exits, seed):
    spells = exact_spells(exits, seed)
    expected = product_limit(spells, exits).incidence
    assert turnbull(spells, exits).incidence == pytest.approx(expected, abs=1e-5)


def test_for_loans_seen_once_turnbull_is_isotonic_regression():
    rng = np.random.default_rng(2)
    seen = rng.integers(1, 30, 600)
    ended = rng.exponential(12, 600) < seen
    spells = Spells(np.where(ended, 0.0, seen), np.where(ended, seen, np.inf), ended - 1)
    counts = np.bincount(seen)[1:]
    expected = optimize.isotonic_regression(np.bincount(seen, ended)[1:] / counts, weights=counts)
    found = nonparametric(spells, 1)
    assert found.converged
    assert found.incidence[0] == pytest.approx(expected.x, abs=1e-3)  # EM's last digits are slow.
