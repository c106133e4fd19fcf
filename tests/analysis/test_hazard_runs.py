"""Hazard runs against plain simulations, quadrature and scoring."""

import numpy as np
import polars as pl
import pytest
from scipy import special

from tailwatch import InputError
from tailwatch.analysis.stress.results import StressResult
from tailwatch.models import hazard
from tailwatch.reports.stress import stress_facts, stress_report
from tailwatch.scenarios import GivenPath, Scenario, match_columns, resolve, standard_scenarios
from tailwatch.scenarios.presets import PresetSpec
from tests import economies, panels
from tests.hazard_runs import (
    BASELINE,
    LINKS,
    assert_same_law,
    book,
    effects,
    plain_losses,
    run,
    typed,
)

SLUMP = {"name": "Slump", "shocks": [{"variable": "gdp", "values": [-3, -3]}]}
TOTAL = {"exposure": 1.0, "count": np.inf}


@pytest.mark.parametrize("link", LINKS)
def test_ageing_names_pools_and_totals_with_persistent_effects_match_a_plain_simulation(link):
    rng = np.random.default_rng(1)
    x, age, sector = rng.normal(size=40), rng.integers(0, 8, 40) / 4, rng.integers(0, 2, 40)
    exposure, count = rng.lognormal(0, 0.7, 40), np.array([1] * 36 + [3, 50, np.inf, np.inf])
    x[0], exposure[0] = -12 if link != "probit" else -6, 30  # A large, safe name.
    level = -2.6 if link == "probit" else -4.0
    model = typed(
        formula="~ x + loan_age",
        link=link,
        segment="sector",
        persistence=0.7,
        age_unit="years",
        coefficients={"Intercept": level, "x": 0.3, "loan_age": 0.5},
        variance={"A": 0.04, "B": 0.25},
    )
    loans = book(
        {"x": x, "loan_age": age},
        exposure=exposure,
        count=count,
        sector=np.array(["a", "Shops"])[sector],
    )
    result = run(loans, model, sectors={"Shops": "B"})
    shock = effects(rng, (25_000, 4, 2), 0.7) * [0.2, 0.5]
    index = level + 0.3 * x + 0.5 * (age + np.arange(4)[:, None] / 4) + shock[:, :, sector]
    assert_same_law(result.scenarios[0], plain_losses(rng, LINKS[link](index), exposure, count))


def test_the_granular_limit_is_vasiceks_formula():
    pd, rho = 0.02, 0.12
    level = {"Intercept": special.ndtri(pd) / np.sqrt(1 - rho)}
    model = typed(link="probit", frequency="annual", coefficients=level, variance=rho / (1 - rho))
    result = run(book(exposure=[30, 70]), model, granular=True)
    exact = 100 * special.ndtr(
        (special.ndtri(pd) + np.sqrt(rho) * special.ndtri(0.99)) / np.sqrt(1 - rho)
    )
    # One stratified factor leaves an error near 0.05%.
    assert result.scenarios[0].highest.var == pytest.approx(exact, rel=0.003)
    assert result.scenarios[0].paths is None
    stored = StressResult.model_validate_json(result.model_dump_json())
    assert stress_report(stored).sections[0].title == "Losses in year 1"
    assert stress_facts(stored)["Rows start from"] == "Their scores"


@pytest.mark.parametrize("link", LINKS)
def test_own_pds_come_back_without_covariates(link):
    model = typed(formula="~ x", link=link, coefficients={"Intercept": 9, "x": 1}, persistence=0.6)
    pds = {"0": 0.0, "1": 0.0005, "2": 0.03, "3": 0.4, "4": 1.0}
    loans = book(pd=list(pds.values()), bank=list(pds), **TOTAL)
    banks = run(loans, model, start_from="own-pd").scenarios[0].banks
    for name, pd in pds.items():
        # The calibration samples the periods' overlap, to about 0.1%.
        allowed = 4 * banks[name].expected_loss_se + 0.001 * pd
        assert banks[name].expected_loss == pytest.approx(pd, abs=allowed)


def test_a_borrower_defaults_on_all_its_loans_with_the_riskiest_ones_score():
    model = typed(formula="~ x", link="logit", coefficients={"Intercept": 0, "x": 1}, variance=0)
    result = run(book({"x": [-5.0, -2.0]}, exposure=[10, 1], borrower="Ann"), model, horizon=1)
    found = result.scenarios[0]
    assert found.highest.es == pytest.approx(11)
    assert found.expected_loss == pytest.approx(
        11 * special.expit(-2), abs=4 * found.expected_loss_se
    )
    assert any("riskiest loan" in each for each in result.notices)


@pytest.fixture(scope="module")
def together():
    """Two segments with the same effects."""
    rng = np.random.default_rng(2)
    shock, x = np.tile(rng.normal(0, 0.6, 30), 2), rng.normal(size=60)
    rows = {
        "quarter": [panels.quarter(t) for t in range(30)] * 2,
        "sector": ["A"] * 30 + ["B"] * 30,
    }
    defaults = rng.binomial(3000, LINKS["cloglog"](-4 + 0.2 * x + shock))
    return panels.fit(pl.DataFrame(rows | {"x": x, "n": 3000, "default": defaults}), trials="n")


def test_correlated_effects_match_a_plain_simulation(together):
    loans, rng = book({"x": [0.0, 0.0]}, sector=["A", "B"], **TOTAL), np.random.default_rng(3)
    correlation = np.array(together.diagnostics.cross_correlation.matrix)
    assert correlation[0, 1] > 0.9
    for chosen, matrix in (("independent", None), ("correlated", correlation)):
        shock = effects(rng, (50_000, 4, 2), 0, matrix) * together.sigmas(["A", "B"])
        pd = LINKS["cloglog"](together.coefficients["Intercept"].estimate + shock)
        found = run(loans, together, effects=chosen).scenarios[0]
        assert_same_law(found, plain_losses(rng, pd, 1.0, np.inf))
    scored = hazard.score(together, loans.table).one_year_pd.sum()
    assert found.expected_loss == pytest.approx(scored, abs=4 * found.expected_loss_se)


def test_a_model_that_did_not_converge_says_so_and_has_no_estimation_risk(together):
    model = together.model_copy(update={"converged": False, "covariance": None})
    loans = book({"x": [0.0]}, sector="A", pd=0.01, **TOTAL)
    for start_from in ("score", "own-pd"):
        assert "did not converge" in run(loans, model, start_from=start_from, draws=200).warnings[0]
    with pytest.raises(InputError, match="did not converge"):
        run(loans, model, estimation_risk=True)


@pytest.mark.parametrize(
    ("columns", "settings", "cause"),
    [
        ({"sector": "C"}, {}, 'no sector "C"'),
        ({}, {"columns": {"x": "y"}}, 'needs a column "y"'),
        ({}, {"start_from": "sector-rate"}, "start_from"),
        ({}, {"start_from": "own-pd"}, "no PDs"),
        ({}, {"economy_lags": 3}, "economy_lags"),
        ({}, {"prediction_risk": False}, "prediction_risk"),
        ({}, {"lgd": {"C": 0.5}}, 'no segment "C"'),
        ({}, {"balance": "constant"}, "sector totals"),
        ({}, {"scenarios": [SLUMP]}, "no macro terms"),
    ],
)
def test_what_cannot_be_run_is_named(together, columns, settings, cause):
    with pytest.raises(InputError, match=cause):
        run(book({"x": [0.0]}, **{"exposure": 1, "sector": "A"} | columns), together, **settings)


@pytest.fixture(scope="module")
def cyclical():
    series, rng = economies.economy(60), np.random.default_rng(4)
    gdp, rate = series["gdp"].values, series["building"].values
    pd = LINKS["cloglog"](-4.5 - 0.3 * gdp + 30 * rate + rng.normal(0, 0.15, 60))
    table = pl.DataFrame(
        {"quarter": series["gdp"].periods, "n": 5000, "default": rng.binomial(5000, pd)}
    )
    forecast = {
        "rate": "building",
        "rate_in": "fraction",
        "indicators": ["rate"],
        "fitted_on": "whole-sample",
    }
    return panels.fit(
        table[4:],
        series,
        formula="default ~ 1",
        segment=None,
        trials="n",
        macro=[{"name": "gdp", "lags": [0, 1]}],
        forecast=forecast,
    )


def plain_cycle(model, rng, fixed, *, prediction, estimation, draws=40_000):
    """A VAR(1) by least squares, the forecast's equation and the PD, each run forward."""
    series = economies.economy(60)
    data = np.column_stack([series[name].values for name in ("gdp", "rate")])
    x = np.column_stack([np.ones(59), data[:-1]])
    matrix = np.linalg.lstsq(x, data[1:])[0].T
    residuals = data[1:] - x @ matrix.T
    noise = residuals.T @ residuals / 56

    def drawn(mean, covariance):
        return rng.multivariate_normal(mean, np.array(covariance) * estimation, draws)

    matrix = drawn(matrix.ravel(), np.kron(noise, np.linalg.inv(x.T @ x))).reshape(-1, 2, 3)
    scale = drawn([1, 1], noise**2 / np.outer(np.diag(noise), np.diag(noise)) / 112)
    equation, law = model.forecast, model.covariance
    alpha = drawn([each.estimate for each in equation.coefficients.values()], equation.covariance).T
    spread = equation.sigma * drawn([1], [[0.5 / equation.degrees_of_freedom]])[:, 0]
    level, of_now, of_last, of_forecast, sigma = drawn(law.estimates, law.matrix).T
    last, y, pds = np.tile(data[-1], (draws, 1)), -special.logit(series["building"].values[-1]), []
    for t in range(4):
        now = matrix[:, :, 0] + np.einsum("dij,dj->di", matrix[:, :, 1:], last)
        now += prediction * scale * rng.multivariate_normal([0, 0], noise, draws)
        now[:, 0] = fixed[t] if t < len(fixed) else now[:, 0]
        y = (
            alpha[0]
            + alpha[1] * y
            + alpha[2] * last[:, 1]
            + prediction * spread * rng.normal(size=draws)
        )
        index = level + of_now * now[:, 0] + of_last * last[:, 0] + of_forecast * special.expit(-y)
        pds.append(LINKS["cloglog"](index + sigma * rng.normal(size=draws)))
        last = now
    return plain_losses(rng, np.column_stack(pds)[:, :, None], 1.0, np.inf)


@pytest.mark.parametrize("prediction", [True, False])
@pytest.mark.parametrize("estimation", [True, False])
def test_macro_terms_and_the_forecast_follow_scenarios(cyclical, prediction, estimation):
    switches = {"prediction_risk": prediction, "estimation_risk": estimation}
    result = run(book(**TOTAL), cyclical, [BASELINE, SLUMP], economy_lags=1, **switches)
    rng = np.random.default_rng(5)
    for found, fixed in zip(result.scenarios, [(), (-3, -3)], strict=True):
        assert_same_law(
            found, plain_cycle(cyclical, rng, fixed, prediction=prediction, estimation=estimation)
        )
    assert any("a VAR with 1 lag was fitted" in each for each in result.notices)
    change = result.scenarios[1].difference
    # The explanation is worked out on a linear likeness of the world.
    assert abs(change.explanation.remainder) < 0.05 * change.expected_loss.value
    assert "The economy" in [each.title for each in stress_report(result).sections]


def test_own_pds_come_back_if_the_economy_stays_put_and_move_by_its_coefficient():
    series = economies.economy(60)
    gdp = series["gdp"].values
    defaults = np.random.default_rng(6).binomial(900, LINKS["cloglog"](-4 - 0.3 * gdp))
    table = pl.DataFrame({"quarter": series["gdp"].periods, "n": 900, "default": defaults})
    model = panels.fit(
        table,
        series,
        formula="default ~ 1",
        segment=None,
        trials="n",
        variance="none",
        macro=[{"name": "gdp", "lags": [0]}],
    )
    held = [
        {"name": str(by), "shocks": [{"variable": "gdp", "values": [gdp[-1] + by] * 4}]}
        for by in (0, -2)
    ]
    still, lower = run(
        book(pd=0.05, **TOTAL), model, held, start_from="own-pd", draws=200
    ).scenarios
    # Nothing is random, so only the calibration's interpolation is left.
    assert still.expected_loss == pytest.approx(0.05, rel=1e-5)
    factor = np.exp(-2 * model.coefficients["gdp"].estimate)
    assert lower.expected_loss == pytest.approx(1 - 0.95**factor, rel=1e-5)


def test_own_pds_move_with_the_forecast_input(cyclical):
    def held(rate):
        values = {"gdp": [0.5] * 2, "rate": [rate] * 2}
        return {
            "name": str(rate),
            "shocks": [{"variable": k, "values": v} for k, v in values.items()],
        }

    settings = {"start_from": "own-pd", "prediction_risk": False, "horizon": 2, "draws": 2000}
    low, high = run(book(pd=1e-5, **TOTAL), cyclical, [held(1), held(6)], **settings).scenarios
    series, forecast = economies.economy(60), cyclical.forecast.coefficients
    level, own, by_rate = (each.estimate for each in forecast.values())
    y = level - own * special.logit(series["building"].values[-1])
    y += by_rate * series["rate"].values[-1]
    change = np.diff(special.expit(-(level + own * y + by_rate * np.array([1, 6]))))[0]
    ratio = high.periods[1].expected_loss.value / low.periods[1].expected_loss.value
    # The scenarios share their draws, and so small a PD is proportional to its hazard.
    assert np.log(ratio) == pytest.approx(cyclical.coefficients["forecast"].estimate * change, 1e-3)
    assert abs(np.log(ratio)) > 0.01


def test_scenarios_take_a_hazard_model_only_if_it_has_macro_terms(cyclical, together):
    worst = Scenario.model_validate({"worst_moves": [{"variable": "gdp", "repeat": "values"}]})
    lowest = economies.economy(60)["gdp"].values.min()
    assert resolve(cyclical, worst).variables["gdp"].fan.mean[0] == pytest.approx(lowest)
    asked = PresetSpec(growth_in="percent", growth_over="period", rate_in="percent")
    assert standard_scenarios(cyclical, asked)[0].shocks[0].values == pytest.approx([-2.5])
    path = GivenPath.of({"gdp": economies.quarterly("gdp", [1.0], economies.LAST + 1)})
    assert match_columns(cyclical, path)["gdp"].sources == {"gdp": "gdp"}
    with pytest.raises(InputError, match="no macro terms"):
        resolve(together, worst)


def test_a_typed_in_model_follows_a_path_exactly():
    model = typed(
        link="logit", macro=["gdp"], variance=0, coefficients={"Intercept": -3, "gdp.l1": -0.5}
    )
    path = {"name": "Path", "path": GivenPath.of({"gdp": economies.quarterly("gdp", [2.0, -4.0])})}
    found = run(book(**TOTAL), model, [path], start="2024Q4", horizon=2, draws=200).scenarios[0]
    assert found.expected_loss == pytest.approx(1 - special.expit(4) * special.expit(1))
    with pytest.raises(InputError, match=r'needs "gdp" in .*2025Q1'):
        run(book(**TOTAL), model, [path], start="2024Q4", horizon=3)
    with pytest.raises(InputError, match="typed in"):
        run(book(**TOTAL), model, start="2024Q4")
