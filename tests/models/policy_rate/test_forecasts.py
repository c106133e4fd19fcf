"""Scores, rolling refits and simulated paths."""

import numpy as np
import pytest
from scipy import stats

from tailwatch import read_series
from tailwatch.errors import InputError
from tailwatch.models.policy_rate import (
    PolicyRateEvaluationSpec,
    PolicyRatePathsSpec,
    evaluate,
    simulate_paths,
)
from tailwatch.models.policy_rate.scores import scored, usual_shares
from tailwatch.reports.models import model_report
from tests.policy_rules import EDGES, bank, monthly, rule
from tests.shared_files import shared_file


def test_scores_worked_by_hand_and_a_naive_winner():
    outcomes, previous = np.array([1, 0, 0, 0]), np.array([1, 1, 0, 0])
    shares = np.broadcast_to(usual_shares(outcomes, previous), (4, 4, 3))
    found = scored(tuple("abcd"), outcomes, previous, np.tile([0.2, 0.5, 0.3], (4, 1)), shares)
    own, scores = found.scores["rule"], found.scores
    assert own.hit_table == [[0, 3, 0], [0, 1, 0], [0, 0, 0]]
    assert own.brier == pytest.approx((0.38 + 3 * 0.98) / 4)
    assert own.log_score == pytest.approx(-np.log(0.5 * 0.2**3) / 4)
    assert (scores["no-change"].hits, scores["no-change"].brier) == (1, 1.5)
    assert (scores["same-as-last"].moves_called, scores["same-as-last"].log_score) == (2, None)
    assert scores["shares"].log_score == pytest.approx(-np.log(1.5 * 3.5**3 / 5.5**4) / 4)
    (warning,) = found.naive_wins("In sample")
    assert '"Same as last period" beats the rule on hits, with 3 of 4 against 1' in warning.message
    assert "Brier" in warning.message


def test_the_error_of_a_difference_in_scores_is_statsmodels_newey_west():
    from statsmodels.regression.linear_model import OLS

    found = rule().in_sample
    seen = np.array([[each == name for name in ("cut", "hold", "rise")] for each in found.outcomes])
    own = ((np.c_[found.cut, found.hold, found.rise] - seen) ** 2).sum(axis=1)
    mean = OLS(2 * ~seen[:, 1] - own, np.ones(119)).fit(cov_type="HAC", cov_kwds={"maxlags": 4})
    assert found.scores["no-change"].brier_difference_se == pytest.approx(mean.bse[0])


@pytest.mark.parametrize(("window", "first"), [(None, None), (40, "2006-08")])
def test_a_rolling_forecast_is_that_of_a_fit_on_earlier_decisions(window, first):
    series = bank()
    earlier = rule(series, first=first, last="2009-11")
    options = PolicyRateEvaluationSpec(first="2009-10", window=window)
    found = evaluate(rule(series).spec, series, options).forecasts
    wanted = earlier.beta @ [1, series["x"].values[-1]]
    assert found.periods == ("2009-10", "2009-11", "2009-12")
    assert found.cut[-1] == pytest.approx(stats.norm.cdf(-0.125, wanted, earlier.sigma), rel=1e-3)


def test_refits_that_fail_are_named_and_not_scored():
    series = bank(40)
    found = evaluate(rule(series).spec, series, PolicyRateEvaluationSpec(first="2000-03"))
    assert found.forecasts.periods[0] >= "2000-08"
    assert "2000-03 to" in found.warnings[-1].message


def test_paths_are_a_random_walk_of_the_moves_seen_when_the_regressor_is_fixed():
    model = rule()
    options = PolicyRatePathsSpec(horizon=6, paths={"x": (2, 1)}, floor=-99, draws=20_000)
    paths = simulate_paths(model, options)
    wanted = model.beta[0] + model.beta[1] * np.array([2, 1, 1, 1, 1, 1])
    chances = np.diff(stats.norm.cdf([-np.inf, *EDGES, np.inf], wanted[:, None], model.sigma))
    changes = np.array(model.changes)
    sizes = [changes[np.digitize(changes, EDGES) == cell].mean() for cell in range(5)]
    expected = model.rate.values["2009-12"] + np.cumsum(chances @ sizes)
    assert (np.abs(paths.fan.mean - expected) < 4 * np.array(paths.mean_se)).all()
    assert paths.rise == pytest.approx(chances[:, 3:].sum(axis=1))
    assert paths.periods[0] == "2010-01"


def test_the_rates_own_past_follows_each_path_as_it_would_the_data():
    series = bank(pull=0.1)
    model = rule(
        series, form="level", formula="~ x + last_rate + last_change + since_rise + since_cut"
    )
    options = PolicyRatePathsSpec(horizon=2, paths={"x": (-99, 0)}, draws=20_000, floor=-99)
    # The first decision is then a cut from the lowest cell, whatever the draw.
    rates = series["repo"].values
    since_rise = len(rates) - np.flatnonzero(np.diff(rates) > 0)[-1]
    cuts = [
        stats.norm.cdf(
            rates[-1] + move - 0.125,
            model.beta @ [1, 0, rates[-1] + move, move, since_rise, 1],
            model.sigma,
        )
        for move in model.moves_by_cell()[0]
    ]
    error = 4 * np.std(cuts) / np.sqrt(options.draws) + 1e-9
    assert simulate_paths(model, options).cut[1] == pytest.approx(np.mean(cuts), abs=error)


def test_no_path_goes_below_the_floor():
    model = rule()
    floor = model.rate.values["2009-12"] - 0.6
    paths = simulate_paths(model, PolicyRatePathsSpec(paths={"x": (-9,)}, floor=floor, draws=200))
    assert paths.fan.mean[-1] == pytest.approx(floor)
    assert paths.hold[-1] == pytest.approx(1)
    assert "outside_fitted_range" in {each.code for each in paths.warnings}
    with pytest.raises(InputError, match='no regressor "y"'):
        simulate_paths(model, PolicyRatePathsSpec(paths={"y": (1,)}))


def test_paths_use_only_what_was_published_and_then_the_assumption():
    x = np.convolve(np.random.default_rng(0).normal(size=150), 0.8 ** np.arange(30))[:150]
    model = rule(bank() | {"x": monthly("x", x)}, regressors=[{"name": "x", "delay_days": 15}])
    mean, kept = model.regressors["x"].mean, model.regressors["x"].persistence
    assert mean == pytest.approx(x[:119].mean())
    assert kept == pytest.approx(0.8, abs=0.15)  # Under three standard errors.
    for assumption, share in ("fade", kept), ("hold", 1), ("mean", 0):
        options = PolicyRatePathsSpec(horizon=3, regressors=assumption, draws=100)
        expected = mean + (x[118] - mean) * share ** np.arange(3)
        assert simulate_paths(model, options).regressors["x"] == pytest.approx(expected)


def test_weekly_decisions_on_the_federal_funds_target():
    names = ("DFEDTAR", "GDPC1", "TB3MS")
    series = {n: read_series(shared_file(f"data/series/{n}.csv")).series[n] for n in names}
    regressors = [
        {"name": "GDPC1", "steps": [{"kind": "growth"}], "delay_days": 30},
        {"name": "TB3MS", "steps": [{"kind": "difference"}], "delay_days": 0},
    ]
    changes = {"rate": "DFEDTAR", "formula": "~ GDPC1 + TB3MS", "regressors": regressors}
    model = rule(series, **changes, frequency="weekly", first="2004-01-01", edges=[-0.025, 0.025])
    # The Federal Reserve's record: 17 rises from June 2004, then 9 cuts to October 2008.
    assert [model.in_sample.outcomes.count(each) for each in ("rise", "cut")] == [17, 9]
    report = model_report(model)
    assert report.key_figures[0].label == "Next decision, 2008-12-19"
    assert any(each.startswith("Out of sample, the naive") for each in report.warnings)
