"""The numerics against brute force."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from tailwatch.engine.links import Link
from tailwatch.models.hazard import newton, outcomes, profile
from tailwatch.models.hazard.likelihood import Likelihood
from tailwatch.models.hazard.loan_periods import loan_periods
from tailwatch.models.hazard.sample import prepare
from tailwatch.models.history_data import HistoryData
from tests.panels import fit, panel, spec

LAWS = {"cloglog": stats.gumbel_l, "probit": stats.norm, "logit": stats.logistic}


def likelihood_of(table, link, **fields):
    sample = prepare(spec(), loan_periods(spec(), HistoryData(table), []), {}, [])
    own = np.arange(len(sample.segments))
    found = Likelihood(Link[link.upper()], sample.outcomes, len(sample.periods), own, **fields)
    return found, sample.upper @ [-2, 0.5]


def cell_curves(table, link, effects, beta=(-2, 0.5)):
    """(cells, effects): each cell's log-likelihood, from SciPy's distributions."""
    curves = []
    for cell in table.partition_by("sector", "quarter"):
        index = (beta[0] + beta[1] * cell["x"].to_numpy())[:, None] + effects
        failed = cell["default"].to_numpy() == 1
        law = LAWS[link]
        curves.append(law.logcdf(index[failed]).sum(axis=0) + law.logsf(index[~failed]).sum(axis=0))
    return np.array(curves)


@pytest.mark.parametrize("link", LAWS)
def test_large_cells_equal_a_dense_integral_over_every_row(link):
    table = panel(loans=1500, periods=3, sigma=(0.6,), link=link)
    likelihood, beta = likelihood_of(table, link)
    survivors = likelihood.outcomes[0]
    assert len(outcomes.points_of(survivors, survivors.index(beta), likelihood.link, 3).index) < 600
    z = np.arange(-5, 5, 0.02)
    joint = cell_curves(table, link, 0.6 * z) + stats.norm.logpdf(z) + np.log(0.02)
    found = likelihood(np.append(beta, 0.6))
    # The grid's error is some 2e-8 of a log-likelihood of about -1,500.
    assert found.value == pytest.approx(special.logsumexp(joint, axis=1).sum(), abs=5e-5)
    np.testing.assert_allclose(found.effect, special.softmax(joint, axis=1) @ z * 0.6, atol=1e-6)


def test_persistent_effects_equal_a_three_dimensional_integral():
    table = panel(loans=20, periods=3, sigma=(0.8,))
    likelihood, beta = likelihood_of(table, "cloglog", persistent=True, nodes=51)
    z = np.arange(-6, 6, 0.2)
    a, b, c = np.exp(cell_curves(table, "cloglog", 0.8 * z))
    law = stats.multivariate_normal(cov=0.6 ** np.abs(np.subtract.outer(range(3), range(3))))
    density = law.pdf(np.stack(np.meshgrid(z, z, z, indexing="ij"), axis=-1))
    expected = np.log(np.einsum("i,j,k,ijk", a, b, c, density) * 0.2**3)
    assert likelihood(np.append(beta, [0.8, 0.6])).value == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("link", LAWS)
@pytest.mark.parametrize("persistent", [False, True])
@pytest.mark.parametrize("loans", [15, 500])
def test_derivatives_equal_finite_differences(link, persistent, loans):
    table = panel(loans=loans, periods=5, link=link)
    likelihood, beta = likelihood_of(table, link, persistent=persistent, nodes=51)
    theta = np.concatenate([beta + 0.1, [0.4, 0.7], [0.5] * persistent])
    at, steps = likelihood(theta), 1e-4 * np.eye(len(theta))
    pairs = [(likelihood(theta + step), likelihood(theta - step)) for step in steps]
    # The grid's ripple, 2e-8 of the value over a step of 1/32, sets the tolerances.
    slopes = [(up.value - down.value) / 2e-4 for up, down in pairs]
    bends = [(up.gradient - down.gradient) / 2e-4 for up, down in pairs]
    np.testing.assert_allclose(at.gradient, slopes, rtol=1e-4, atol=1e-4)
    np.testing.assert_allclose(at.hessian, bends, rtol=1e-4, atol=1e-3)


def test_an_interval_ends_where_an_independent_profile_falls_by_1_92():
    table = panel(loans=30, periods=12, sigma=(1.2,))
    model, z = fit(table), np.arange(-6, 6, 0.1)
    interval = model.variances["variance[A]"].interval

    def loss(beta, sigma):
        joint = cell_curves(table, "cloglog", sigma * z, beta) + stats.norm.logpdf(z) + np.log(0.1)
        return -special.logsumexp(joint, axis=1).sum()

    assert interval.lower > 0
    for variance in (interval.lower, interval.upper):
        best = optimize.minimize(loss, [-2, 0.5], args=(variance**0.5,), tol=1e-3)
        # The search stops when the deviance's root is within 0.001.
        assert 2 * (model.log_likelihood + best.fun) == pytest.approx(3.8415, abs=0.005)


@pytest.mark.parametrize("link", LAWS)
def test_condensed_intervals_are_those_of_whole_refits(link, monkeypatch):
    table = panel(loans=120, periods=12, sigma=(0.2, 0.5, 0.9), link=link)
    quick = fit(table, link=link)
    monkeypatch.setattr(profile, "MOST_ROWS_REFITTED", len(table))
    for name, each in fit(table, link=link).variances.items():
        found, whole = quick.variances[name].interval, each.interval
        # What is left out is of third order; the manual promises 0.5% of the interval's width.
        allowed = 0.005 * (whole.upper - whole.lower)
        assert (found.lower, found.upper) == pytest.approx((whole.lower, whole.upper), abs=allowed)


def test_newton_leaves_a_saddle_as_at_a_variance_of_zero():
    def twin_peaks(x):
        return newton.Evaluation(
            float(x @ x - (x @ x) ** 2 / 2), 2 * x - 2 * x**3, 2 - 6 * x[None] ** 2
        )

    peak = newton.maximise(twin_peaks, np.zeros(1))
    assert peak.converged
    assert abs(peak.theta[0]) == pytest.approx(1, abs=1e-4)


def test_a_fit_cut_short_says_so_and_gives_no_errors(monkeypatch):
    monkeypatch.setattr(newton, "_MOST_STEPS", 1)
    model = fit(panel())
    assert not model.converged
    assert model.warnings[0].code == "not_converged"
    assert model.covariance is model.coefficients["x"].se is None
    assert model.diagnostics.effects_test.p_value is None


def test_wide_effects_in_thin_cells_get_more_nodes():
    table = panel(loans=30, periods=30, sigma=(4.0,))
    model = fit(table)
    assert model.converged
    assert model.diagnostics.quadrature_nodes > Likelihood.nodes
    z, sigma = np.arange(-7, 7, 0.01), model.sigmas(["A"])[0]
    curves = cell_curves(table, "cloglog", sigma * z, model.estimates(model.terms))
    expected = special.logsumexp(curves + stats.norm.logpdf(z) + np.log(0.01), axis=1).sum()
    assert model.log_likelihood == pytest.approx(expected, abs=2e-3)
