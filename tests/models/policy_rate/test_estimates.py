import json

import numpy as np
import pytest
from scipy import stats

from tailwatch import read_series
from tailwatch.demo import economy
from tailwatch.demo import policy_rate as demo
from tailwatch.errors import InputError
from tailwatch.models.fitting import parse_fitted
from tailwatch.models.policy_rate import fit
from tailwatch.models.policy_rate.likelihood import log_mass
from tailwatch.series import Series
from tests.policy_rules import EDGES, bank, monthly, rule
from tests.shared_files import shared_file


def test_the_least_spec_gives_what_rs_survreg_gives():
    expected = json.loads(shared_file("reference/expected.json").read_text())["policy_rate"]
    series = read_series(shared_file("reference/policy_rate.csv")).series
    formula = "~ d_unemployment + d_inflation + d_bill"
    model = rule(series, rate="target", formula=formula, edges=expected["edges"], form="change")
    assert model.observations == expected["observations"]
    assert model.log_likelihood == pytest.approx(expected["log_likelihood"], abs=1e-5)
    # Newton stops within 1e-4 standard errors of the peak.
    assert model.sigma == pytest.approx(expected["sigma"], rel=1e-5)
    for name, each in expected["coefficients"].items():
        found = model.coefficients[name]
        assert found.estimate == pytest.approx(each["estimate"], abs=1e-4 * each["se"])
        assert found.se == pytest.approx(each["se"], rel=1e-4)
    assert "already lagged" in model.notices[0]


def test_the_demo_gives_back_its_rule():
    gdp = economy.generate_files()[1]
    rate = demo.generate_rate(gdp["value"].to_numpy())
    series = {t["series"][0]: Series.of("", dict(t["period", "value"].rows())) for t in (gdp, rate)}
    for name, found in fit(demo.SPEC, series).coefficients.items():
        assert abs(found.estimate - demo.TRUTH[name]) < 3 * found.se


@pytest.mark.parametrize("seed", range(3))
def test_the_level_form_with_the_last_rate_is_the_change_form(seed):
    series, formula = bank(seed=seed, pull=0.1), "~ x + last_rate"
    level, change = (rule(series, formula=formula, form=form) for form in ("level", "change"))
    assert level.beta - change.beta == pytest.approx([0, 0, 1], abs=1e-4)
    assert level.frictionless == pytest.approx(change.frictionless, abs=1e-4)
    ours, theirs = (each.average_effects["last_rate"].cut for each in (level, change))
    assert (ours.estimate, ours.se) == pytest.approx((theirs.estimate, theirs.se), rel=1e-3)


def test_one_edge_in_the_level_form_is_a_probit_with_a_scale():
    from statsmodels.discrete.discrete_model import Probit

    series = bank(pull=0.4)
    model = rule(series, edges=[0.125], form="level")
    rates, x = series["repo"].values, series["x"].values[1:]
    probit = Probit(np.diff(rates) > 0, np.c_[np.ones(len(x)), x, rates[:-1]]).fit(disp=0)
    assert model.log_likelihood == pytest.approx(probit.llf, abs=1e-6)
    assert model.sigma == pytest.approx(-1 / probit.params[2], rel=1e-4)
    # The delta method, for σ = −1 / b.
    assert model.coefficients["sigma"].se == pytest.approx(probit.bse[2] * model.sigma**2, rel=1e-3)


def test_probabilities_effects_and_the_frictionless_rate_follow_from_the_normal_law():
    series = bank()
    model, x, rates = rule(series), series["x"].values[1:], series["repo"].values

    def rise(x, a, b, sigma):
        return stats.norm.sf(0.125, a + b * x, sigma)

    at = [*model.beta, model.sigma]
    assert model.in_sample.rise == pytest.approx(rise(x, *at))
    draws = np.random.default_rng(0).multivariate_normal(at, model.covariance, 4000).T[..., None]
    for effects, where in (model.average_effects, x), (model.effects_at_means, x.mean()[None]):
        slope, slopes = (
            (rise(where + 1e-5, *p) - rise(where - 1e-5, *p)).mean(axis=-1) / 2e-5
            for p in (at, draws)
        )
        assert effects["x"].rise.estimate == pytest.approx(slope)
        # Drawn coefficients agree with the delta method to first order only.
        assert effects["x"].rise.se == pytest.approx(slopes.std(), rel=0.1)
        assert sum(each.estimate for _, each in effects["x"]) == pytest.approx(0, abs=1e-12)
    mean, held = rates[:-1] + at[0] + at[1] * x, np.diff(rates) == 0
    low, high = ((rates[:-1] + edge - mean) / model.sigma for edge in (-0.125, 0.125))
    assert model.frictionless == pytest.approx(mean)
    assert np.array(model.frictionless_given_cell)[held] == pytest.approx(
        stats.truncnorm.mean(low[held], high[held], mean[held], model.sigma)
    )


def test_a_cell_far_in_either_tail_keeps_its_digits():
    found = log_mass(np.array([40.0, -np.inf]), np.array([np.inf, -40.0]))
    assert found == pytest.approx(stats.norm.logsf(40))


def test_units_do_not_matter():
    series = bank()
    scaled = {"repo": monthly("repo", series["repo"].values / 100)}
    scaled["x"] = monthly("x", series["x"].values * 1e9)
    other = rule(scaled, edges=[each / 100 for each in EDGES])
    assert other.in_sample.cut == pytest.approx(rule(series).in_sample.cut, abs=1e-4)


@pytest.mark.parametrize(
    ("edges", "code"),
    [
        ([-0.125, 0.05, 0.125], "empty_cell"),
        ([-0.3, 0.3], "moves_in_hold"),
        ([-0.125, 0.25], "change_on_edge"),
    ],
)
def test_edges_that_suit_the_data_badly_are_warned_of(edges, code):
    assert code in {each.code for each in rule(edges=edges).warnings}
    assert code not in {each.code for each in rule().warnings}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"edges": [0.1]}, "sigma cannot be told"),
        ({"edges": [-9, 0.1]}, "only two cells"),
        ({"edges": [-25, 25]}, "rate's unit"),
        ({"edges": [0.2, 0.1]}, "above the one before"),
        ({"edges": [0.05, 0.1]}, "no peak"),
        ({"formula": "~ x + I(2 * x)"}, "follows from the terms before"),
        ({"formula": "~ oracle"}, "no peak"),
        ({"formula": "~ x + I(oracle > 0.4)"}, "no peak"),
        ({"formula": "~ repo"}, "the very period"),
        ({"formula": "x ~ 1"}, "left side"),
        ({"formula": "~ log(x)"}, "For the decision of 2000-02"),
        ({"formula": "~ orakel"}, 'did you mean "oracle"'),
        ({"regressors": ["y"]}, "not in the formula"),
        ({"first": "2030-01"}, "No decision is left"),
        ({"last": "2000-04"}, "3 decisions"),
        ({"frequency": "weekly"}, "shows no weekly moves"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_its_cause(changes, cause):
    series = bank()
    series["oracle"] = monthly("oracle", np.diff(series["repo"].values, prepend=5))
    with pytest.raises(InputError, match=cause):
        rule(series, **changes)


def test_a_saved_rule_comes_back_and_a_damaged_one_does_not():
    model = rule()
    assert parse_fitted(model.model_dump_json()) == model
    for damage in (
        lambda saved: saved["coefficients"].pop("x"),
        lambda saved: saved["coefficients"]["x"].update(estimate=float("nan")),
        lambda saved: saved["coefficients"]["sigma"].update(estimate=0),
        lambda saved: saved["changes"].pop(),
        lambda saved: saved.update(regressors={}),
    ):
        damage(saved := model.model_dump(mode="json"))
        with pytest.raises(InputError):
            parse_fitted(saved)
