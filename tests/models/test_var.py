import json
from dataclasses import replace

import numpy as np
import pytest

from tailwatch import InputError, read_series
from tailwatch.models import var
from tailwatch.series import Series
from tailwatch.spec import parse
from tests.economies import COVARIANCE, INTERCEPT, LAGS, codes, economy, quarterly
from tests.shared_files import shared_file

R_DIGITS = 2e-7  # R's figures are stored to eight significant digits.


def fit(series, **spec):
    return var.fit(parse(var.VarSpec, {"variables": ["gdp", "rate"], "lags": 2} | spec), series)


@pytest.fixture(scope="module")
def canada():
    series = read_series(shared_file("reference/canada.csv")).series
    return fit(series, variables=["e", "prod", "rw", "U"])


def test_matches_the_r_package_vars(canada):
    r = json.loads(shared_file("reference/expected.json").read_text())["var"]
    assert canada.log_likelihood == pytest.approx(r["log_likelihood"], rel=R_DIGITS)
    for term, value in r["equation_U"].items():
        found = canada.coefficients["U:" + term.replace("const", "Intercept")]
        assert found.estimate == pytest.approx(value, rel=R_DIGITS)
    for criterion, lags in r["lag_chosen"].items():
        assert canada.lag_table.chosen[criterion.removesuffix("(n)").lower()] == lags
    assert canada.serial_correlation[5].statistic == pytest.approx(
        r["breusch_godfrey"], rel=R_DIGITS
    )
    assert canada.normality.statistic == pytest.approx(r["jarque_bera"], rel=R_DIGITS)
    fan = var.forecast(canada, 4).variables["U"]
    assert fan.mean == pytest.approx(r["forecast_U"], rel=R_DIGITS)
    half_width = np.subtract(fan.at(0.975), fan.mean)
    assert half_width == pytest.approx(r["forecast_U_95_half_width"], rel=R_DIGITS)


def test_squared_impulse_responses_add_up_to_the_forecast_variance_of_r(canada):
    r = json.loads(shared_file("reference/expected.json").read_text())["var"]
    responses = var.impulse_responses(canada, var.ImpulseSpec(horizon=3, draws=100)).responses
    variance = sum(np.cumsum(np.square(each["U"].estimate)) for each in responses.values())
    assert 1.959963985 * np.sqrt(variance) == pytest.approx(
        r["forecast_U_95_half_width"], rel=R_DIGITS
    )


def test_recovers_the_parameters_of_generated_data():
    model, names = fit(economy(4000)), ["gdp", "rate"]
    for i, name in enumerate(names):
        truth = {
            f"{other}.l{k + 1}": LAGS[k, i, j] for k in (0, 1) for j, other in enumerate(names)
        }
        for term, value in (truth | {"Intercept": INTERCEPT[i]}).items():
            found = model.coefficients[f"{name}:{term}"]
            assert abs(found.estimate - value) < 3.5 * found.se < 0.15  # 1 in 200 over ten terms
    # The largest entry's standard error is 0.5 * sqrt(2 / 4000) = 0.011.
    assert np.array(model.covariance) == pytest.approx(COVARIANCE, abs=0.035)
    assert model.lag_table.chosen["sc"] == 2
    assert model.lag_table.rows[1].lr.p_value < 1e-6


def test_a_unit_response_after_one_period_is_the_coefficient_with_its_interval():
    model = fit(economy())
    spec = var.ImpulseSpec(horizon=1, shock="unit", draws=5000)
    response = var.impulse_responses(model, spec).responses["rate"]["gdp"]
    coefficient = model.coefficients["gdp:rate.l1"]
    assert response.estimate == pytest.approx([0, coefficient.estimate])
    # The width from 5,000 draws has an error of 1.4%.
    assert response.upper[1] - response.lower[1] == pytest.approx(3.92 * coefficient.se, rel=0.05)


def test_restrictions_exogenous_terms_and_periods_left_out_against_plain_least_squares():
    series = economy(80)
    series["oil"] = quarterly("oil", np.random.default_rng(5).normal(size=80))
    zero = {"gdp": ["rate", "gdp.l2"]}
    model = fit(series, exogenous=["oil"], zero=zero, leave_out=["2010Q1"], last="2023Q4")
    gdp, oil = series["gdp"].values, series["oil"].values
    rows = np.setdiff1d(np.arange(2, 76), [20, 21, 22])  # 2010Q1, and the two that it is a lag of
    design = np.column_stack([np.ones(len(rows)), oil[rows], gdp[rows - 1]])
    expected, squares, *_ = np.linalg.lstsq(design, gdp[rows])
    errors = np.sqrt(squares / (len(rows) - 3) * np.diag(np.linalg.inv(design.T @ design)))
    found = {key: each for key, each in model.coefficients.items() if key.startswith("gdp:")}
    assert list(found) == ["gdp:Intercept", "gdp:oil", "gdp:gdp.l1"]
    assert [each.estimate for each in found.values()] == pytest.approx(expected)
    assert [each.se for each in found.values()] == pytest.approx(errors)
    forecast = var.forecast(model, 1)
    assert forecast.periods == ("2025Q1",)
    assert forecast.variables["gdp"].mean == pytest.approx([expected @ [1, oil[-1], gdp[-1]]])
    assert codes(forecast) == {"exogenous_held"}


def test_a_saved_model_comes_back_whole_and_a_damaged_one_is_refused():
    model = fit(economy(), variables=["gdp", {"name": "rate", "steps": [{"kind": "difference"}]}])
    assert parse(var.VarModel, model.model_dump_json()) == model
    assert model.sources["rate"].to_series() == economy()["rate"]
    damaged = model.model_dump(mode="json")
    del damaged["coefficients"]["gdp:rate.l1"]
    with pytest.raises(InputError, match="coefficients are not those of the spec"):
        parse(var.VarModel, damaged)


def test_warns_of_explosive_data_short_samples_and_outliers():
    series = economy(60)
    assert not codes(fit(economy(300))) & {"unstable", "short_sample", "influential_periods"}
    assert "short_sample" in codes(fit(economy(20)))
    growing = quarterly("gdp", 1.1 ** np.arange(60) + series["gdp"].values)
    assert "unstable" in codes(fit(series | {"gdp": growing}))
    spiked = replace(series["gdp"], values=series["gdp"].values + 30 * (np.arange(60) == 41))
    warnings = {each.code: each for each in fit(series | {"gdp": spiked}).warnings}
    assert "2020Q2" in warnings["influential_periods"].periods


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ({"variables": ["gpd", "rate"]}, 'did you mean "gdp"'),
        ({"variables": ["gdp", "gdp"]}, "occurs twice"),
        ({"variables": ["gdp", {"name": "copy", "source": "gdp"}]}, "follows exactly"),
        ({"variables": ["gdp", "flat"]}, "is constant"),
        ({"variables": ["gdp", "yearly"]}, "is quarterly and"),
        ({"first": "2024Q1"}, "5 coefficients and 4 complete periods"),
        ({"first": "2024Q1", "last": "2020Q1"}, "is after the last"),
        ({"leave_out": ["2020"]}, "Write it like 2008Q1"),
        ({"zero": {"gdp": ["rate.l3"]}}, 'no term "rate.l3"'),
    ],
)
def test_bad_input_names_its_cause(spec, message):
    extra = {"flat": quarterly("flat", np.ones(60)), "yearly": Series.of("yearly", {"2020": 1})}
    with pytest.raises(InputError, match=message):
        fit(economy(60) | extra, **spec)
