import numpy as np
import pytest
from scipy import optimize
from statsmodels.stats.diagnostic import het_breuschpagan

from tailwatch import InputError
from tailwatch.models import vecm
from tailwatch.models.var.diagnostics import log_likelihood
from tailwatch.models.vecm.design import design_of
from tailwatch.models.vecm.inference.diagnostics import white
from tailwatch.models.vecm.inference.impulses import histories
from tailwatch.models.vecm.reduced_rank import estimate
from tailwatch.reports.models import check_report, model_report
from tailwatch.reports.models.vecm import long_run, page
from tailwatch.reports.sections import report_workbook
from tailwatch.spec import parse
from tests.cycles import ALPHA, BETA, CASES, as_series, cycle, fit, spec_of

LEVELS = cycle(160, 1)


def run(name, options, levels=LEVELS, **changes):
    procedure = vecm.KIND.procedure(name)
    return procedure.run(spec_of(**changes), as_series(levels), parse(procedure.options, options))


def likelihood(design, beta, alpha):
    left = design.differences - design.levels @ beta @ alpha.T
    return log_likelihood(left - design.short_run @ np.linalg.lstsq(design.short_run, left)[0])


def test_a_joint_test_agrees_with_a_numerical_maximum():
    asked = {"beta": {"b": 1, "c": -30}, "alpha": {"a": 1, "b": 4}, "weakly_exogenous": "c"}
    found, model = run("restrictions", asked), fit(LEVELS)
    design = model.design()

    def matrices(free):
        return np.array([[1], [30 * free[0]], [free[0]]]), np.array([[-4], [1], [0]]) * free[1]

    best = optimize.minimize(lambda x: -likelihood(design, *matrices(x)), [-0.06, 0.05], tol=1e-9)
    assert found.test.statistic == pytest.approx(2 * (model.log_likelihood + best.fun), abs=1e-6)
    assert found.test.degrees_of_freedom == 3
    for ours, theirs in zip((found.relations, found.adjustment), matrices(best.x), strict=True):
        assert np.array(ours) == pytest.approx(theirs, abs=1e-4)


def test_restricted_estimates_of_rank_two_attain_the_statistic():
    asked = {"rank": 2, "deterministic": "restricted-constant"}
    model = fit(LEVELS, **asked)
    found = run("restrictions", {"exclude": ["a", "a"], "weakly_exogenous": ["b"]}, **asked)
    beta, alpha = np.array(found.relations), np.array(found.adjustment)
    assert beta[:3].tolist() == [[0, 0], [1, 0], [0, 1]]
    assert alpha[1].tolist() == [0, 0]
    lost = model.log_likelihood - likelihood(model.design(), beta, alpha)
    assert (found.test.statistic, found.test.degrees_of_freedom) == pytest.approx((2 * lost, 4))
    assert "not counted: 1" in found.notices[0]
    assert check_report(model, "restrictions", found).key_figures[0].value == "Rejected"


def test_true_restrictions_are_rejected_about_one_time_in_twenty():
    truth = {"exclude": ["c"], "weakly_exogenous": ["c"], "beta": [{"a": 2, "b": 1}]}
    p = [run("restrictions", truth, cycle(300, seed)).test.p_value for seed in range(80)]
    assert np.mean(p) == pytest.approx(0.5, abs=0.1)  # Over three standard errors.
    assert np.mean(np.less(p, 0.05)) < 0.13


@pytest.mark.parametrize(
    ("options", "rank", "words"),
    [
        ({}, 1, "give a restriction"),
        ({"beta": [{"a": 0}]}, 1, "not zero"),
        ({"exclude": ["aa"]}, 1, 'did you mean "a"'),
        ({"weakly_exogenous": ["a", "b"]}, 2, "at most 1 restriction"),
        ({"exclude": ["a"]}, 0, "rank 0"),
    ],
)
def test_impossible_restrictions_are_refused(options, rank, words):
    with pytest.raises(InputError, match=words):
        run("restrictions", options, rank=rank)


def test_whites_test():
    rng = np.random.default_rng(0)
    regressors = np.column_stack([np.ones(200), rng.normal(size=(200, 2))])
    noise = rng.normal(size=(200, 3))
    # For one equation it is Koenker's form of Breusch and Pagan's, on levels and squares.
    theirs = het_breuschpagan(noise[:, 0], np.hstack([regressors, regressors[:, 1:] ** 2]))
    ours = white(regressors, noise[:, :1])
    assert (ours.statistic, ours.p_value) == pytest.approx(tuple(theirs)[:2])
    p = [white(regressors, rng.normal(size=(200, 3))).p_value for _ in range(200)]
    assert np.mean(p) == pytest.approx(0.5, abs=0.07)  # Over three standard errors.
    assert white(regressors, noise * regressors[:, 1:2]).p_value < 1e-6
    assert white(regressors[:9], noise[:9]) is None


def test_a_recursive_fit_is_the_fit_to_that_date():
    found = run("stability", {})
    early = found.fits[10]
    model = fit(LEVELS, last=early.last)
    coefficient = model.coefficients["relation1:b"]
    assert early.beta["relation1:b"] == pytest.approx(coefficient.estimate)
    assert early.se["relation1:b"] == pytest.approx(coefficient.se)
    assert early.trace == pytest.approx(model.trace)
    assert early.rank_found == model.ranks_found[0]
    assert found.fits[-1].same_relations.statistic == pytest.approx(0, abs=1e-8)
    assert min(each.same_relations.p_value for each in found.fits) > 0.01


def test_a_break_in_the_relation_shows():
    broken = LEVELS.copy()
    broken[100:, 0] += 3 * (LEVELS[100:, 2] - LEVELS[100, 2])
    assert run("stability", {}, broken).fits[0].same_relations.p_value < 0.001


def test_a_bootstrap_history_is_data_that_follows_the_model():
    spec = spec_of(lags=[1, 3], deterministic="restricted-trend")
    design = design_of(spec, as_series(LEVELS))
    found = estimate(design, 1)
    noise = np.random.default_rng(0).normal(size=(1, *found.residuals.shape))
    (other,) = histories(spec, design, found, noise)
    fitted = other.regressors(found.beta) @ np.hstack([found.alpha, found.gamma]).T
    assert other.differences - fitted == pytest.approx(noise[0])
    levels = np.vstack([LEVELS[:4], LEVELS[3] + np.cumsum(other.differences, axis=0)])
    rebuilt = design_of(spec, as_series(levels))
    assert rebuilt.levels == pytest.approx(other.levels)
    assert rebuilt.short_run == pytest.approx(other.short_run)


def test_the_bands_are_as_wide_as_the_estimates_vary():
    def response(seed):
        found = estimate(design_of(spec_of(), as_series(cycle(300, seed))), 1)
        return long_run_response(found.alpha[:, 0], found.beta[:, 0], found.gamma[:, 1:])

    def long_run_response(alpha, beta, gamma):
        level = change = np.array([0.0, 1, 0])
        for _ in range(12):
            change = alpha * (beta @ level) + gamma @ change
            level = level + change
        return level[0]

    spread = np.std([response(seed) for seed in range(100)])
    options = {"horizon": 12, "shock": "unit", "draws": 300}
    found = run("impulse-responses", options, cycle(300, 0), leave_out=["1990Q1"])
    band = found.responses["b"]["a"]
    assert band.lower[-1] < long_run_response(ALPHA, BETA, 0.2 * np.eye(3)) < band.upper[-1]
    # Both widths are simulated, to about 7% each, and the band comes from one sample.
    assert band.upper[-1] - band.lower[-1] == pytest.approx(2 * 1.96 * spread, rel=0.3)


def test_the_long_run_level_is_where_the_relation_is_zero():
    model = fit(LEVELS, deterministic="restricted-constant")
    actual, level = long_run.levels(model, 0)
    assert actual == pytest.approx(LEVELS[2:, 0])
    assert level == pytest.approx(-LEVELS[2:, 1:] @ model.beta[1:3] - model.beta[3])


@pytest.mark.parametrize(
    ("case", "rank", "lags"), list(zip(CASES, [0, 3, 1, 2, 3], [[], [1], [2], [], []], strict=True))
)
def test_every_part_of_the_page_can_be_shown(case, rank, lags, monkeypatch):
    monkeypatch.setattr(page, "IMPULSE_DRAWS", 100)
    model = fit(LEVELS[:60], deterministic=case, rank=rank, lags=lags, leave_out=["1970Q1"])
    report = model_report(model)
    titles = [each.title for each in report.sections]
    assert len(set(titles)) == len(titles)
    assert {"Trace test", "After a shock to c", "The tests as the sample grows"} < set(titles)
    assert report_workbook(report, {})
