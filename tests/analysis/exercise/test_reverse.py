"""Reverse stress tests against closed forms, and fed back into exercises."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from scipy import optimize, special

from tailwatch import FactorModel, InputError, fit
from tailwatch.analysis.exercise.reverse import solution
from tailwatch.analysis.exercise.reverse.expectation import Expectation
from tailwatch.analysis.exercise.reverse.groups import grouped
from tailwatch.analysis.exercise.reverse.results import ReverseResult, ReverseSpec
from tailwatch.analysis.exercise.reverse.run import reverse_stress
from tailwatch.analysis.exercise.reverse.target import one_in
from tailwatch.analysis.exercise.run import run_exercise
from tailwatch.analysis.exercise.setting import Setting
from tailwatch.reports.exercise.reverse import reverse_report
from tailwatch.scenarios import Scenario
from tailwatch.spec import parse
from tests import economies, panels
from tests.analysis.test_stress import fitted
from tests.books import lognormal_book, portfolio
from tests.exercises import inputs
from tests.hazard_runs import LINKS, book, typed

TOTAL = {"exposure": 1000, "count": np.inf}
EXACT = 2e-4
"""The search stops within 0.005% of the loss."""


@pytest.fixture(autouse=True)
def less_work(monkeypatch):
    """A tenth of the usual, which can only make the answers less exact."""
    for name in ("SEARCH_WORK", "EXACT_WORK", "CHANCE_WORK", "CHECK_WORK"):
        monkeypatch.setattr(solution, name, getattr(solution, name) / 10)


def reverse(given, **asked):
    result = reverse_stress(given, parse(ReverseSpec, asked), threads=1)
    reverse_report(stored := ReverseResult.model_validate_json(result.model_dump_json()))
    return stored


def loans(seed, sectors=("retail", "building"), rows=150):
    rng = np.random.default_rng(seed)
    sector, lgd = rng.choice(sectors, rows).tolist(), rng.uniform(0.2, 0.8, rows)
    pd = np.append(1.0, np.exp(rng.normal(-4, 1, rows - 1)).clip(max=0.5))
    count = rng.choice([1, 20, np.inf], rows, p=[0.1, 0.1, 0.8])
    return portfolio(exposure=rng.uniform(1, 9, rows), sector=sector, lgd=lgd, pd=pd, count=count)


@pytest.fixture(scope="module")
def models():
    series = economies.economy(80)
    rng, gdp = np.random.default_rng(4), series["gdp"].values
    index = -4.5 - 0.3 * gdp + 30 * series["building"].values + rng.normal(0, 0.15, 80)
    counts = {"n": 5000, "default": rng.binomial(5000, LINKS["cloglog"](index))}
    forecast = {"rate": "building", "rate_in": "fraction", "indicators": ["rate"]}
    edf = economies.quarterly("edf", 100 * series["retail"].values, unit="per cent")
    cycle = {"variables": [{"name": "edf", "steps": [{"kind": "log"}]}, "gdp"], "lags": [1]}
    return {
        "sector": fitted(series),
        "projected": fitted(series, rates_gap="project"),
        "hazard": panels.fit(
            pl.DataFrame({"quarter": series["gdp"].periods, **counts})[4:],
            series,
            formula="default ~ 1",
            segment=None,
            trials="n",
            macro=[{"name": "gdp", "lags": [0, 1]}],
            forecast=forecast | {"fitted_on": "whole-sample"},
        ),
        "vecm": fit("vecm", cycle | {"rank": 1}, series={"edf": edf, "gdp": series["gdp"]}),
    }


def test_one_sector_total_under_one_factor_is_vasiceks_formula():
    loss = 1000 * special.ndtr((special.ndtri(0.01) + np.sqrt(0.2) * 3) / np.sqrt(0.8))
    result = reverse(inputs({"North": portfolio(pd=0.01, **TOTAL)}), amount=loss)
    path, chance = result.path, result.path.simulated_probability
    assert [path.distance, path.drivers[0].deviations] == pytest.approx([3, 3], rel=EXACT)
    assert path.check.loss.value == pytest.approx(loss, rel=EXACT)
    assert chance.value == pytest.approx(special.ndtr(-3), abs=4 * chance.se)
    assert "1 in 740" in result.answer
    assert path.scenario is None
    assert "no scenario to save" in result.notices[0]


def test_one_sector_total_for_one_quarter_follows_the_regression_on_gdp(models):
    model, series = models["sector"], economies.economy(80)
    given = inputs({"North": portfolio(sector="retail", **TOTAL)}, model=model, horizon=1)
    past = [series[name].values[t] for t in (-1, -2) for name in ("gdp", "rate")]
    forecast, covariance = model.macro.estimates() @ [1, *past], np.array(model.macro.covariance)
    level, own, of_gdp, of_rate = model.estimates(model.spec.rates[0])
    centre = level + own * special.logit(series["retail"].values[-1]) + of_rate * past[1]
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    surprise = -2.5 * covariance[0] / np.sqrt(covariance[0, 0])
    logits = centre + of_gdp * (forecast + surprise)[0] + np.sqrt(model.covariance[0][0]) * nodes
    path = reverse(given, amount=1000 * special.expit(logits) @ weights / weights.sum()).path
    assert path.distance == pytest.approx(2.5, rel=EXACT)
    assert path.probability == pytest.approx(special.ndtr(-2.5), rel=10 * EXACT)
    values = [each.values[0] for each in path.scenario.shocks]
    assert values == pytest.approx(forecast + surprise, abs=EXACT)
    assert {e.name: e.share for e in path.drivers} == pytest.approx({"gdp": 1, "rate": 0}, abs=1e-6)


def test_the_nearer_of_two_local_answers_is_found():
    """The small, sensitive sector has the lesser slope at the centre, and the nearer point."""
    rho, pd, exposure = np.array([0.05, 0.6]), np.array([0.05, 0.0005]), np.array([1000, 1000])
    model = FactorModel(asset_correlation=dict(zip("AB", rho, strict=True)), sector_correlation=0)
    tape = portfolio(sector=["A", "B"], pd=pd, exposure=exposure, count=np.inf)

    def distance(angle):
        def short(r):
            factors = r * np.array([np.cos(angle), np.sin(angle)])
            index = (special.ndtri(pd) + np.sqrt(rho) * factors) / np.sqrt(1 - rho)
            return exposure @ special.ndtr(index) - 300

        return optimize.brentq(short, 0, 50) if short(50) > 0 else np.inf

    distances = np.array([distance(each) for each in np.linspace(-0.5, np.pi - 0.5, 800)])
    nearest, chance = distances.min(), np.exp(-(distances**2) / 2).mean() / 2
    path = reverse(inputs({"North": tape}, model=model), amount=300).path
    assert path.distance == pytest.approx(nearest, rel=EXACT)
    assert path.drivers[0].name == "B"
    simulated = path.simulated_probability
    assert simulated.value == pytest.approx(chance, abs=4 * simulated.se)


@pytest.mark.parametrize(
    ("kind", "settings"),
    [
        ("sector", {"horizon": 6, "random_lgd": {"sensitivity": 1}}),
        ("sector", {"start_from": "sector-rate", "estimation_risk": True}),
        ("sector", {"granular": True, "balance": "constant", "prediction_risk": False}),
        ("projected", {"start": "2025Q4"}),
        ("hazard", {"estimation_risk": True}),
        ("hazard", {"start_from": "own-pd", "start": "2025Q3"}),
        ("vecm", {"start": "2025Q3"}),
    ],
)
def test_the_saved_scenario_costs_what_was_asked_for(models, kind, settings):
    given = inputs({"North": loans(1), "South": loans(2)}, model=models[kind], **settings)
    amount = 1.6 * reverse(given, bank="south", amount=1e-6).central_losses[-1]
    path = reverse(given, bank="south", amount=amount).path
    saved = Scenario.model_validate_json(path.scenario.model_dump_json())
    spec = given.spec.model_copy(update={"seed": 9, "draws": 10_000, "levels": (0.9,)})
    again = run_exercise(replace(given, scenarios=[saved], spec=spec), threads=1).result
    loss = again.scenarios[0].banks["South"].loss
    assert loss.expected_loss_se < 0.004 * amount
    assert loss.expected_loss == pytest.approx(amount, abs=4 * loss.expected_loss_se)
    assert path.converged
    assert path.check.agrees
    assert sum(each.share for each in path.drivers) == pytest.approx(1)


def test_with_income_the_hurdle_is_reached_in_whichever_period_is_likeliest(models):
    tape = {"North": portfolio(sector="building", pd=0.04, **TOTAL)}
    capital = {"North": {"cet1": 48, "rwa": 1000, "pre_provision_income": 110}}
    given = inputs(tape, capital, models["sector"], horizon=8)
    result = reverse(given, target="hurdle")
    each_period = [
        reverse(inputs(tape, None, models["sector"], horizon=t), amount=3 + 27.5 * t).path.distance
        for t in (4, 6, 8)
    ]
    assert result.path.distance <= min(each_period) * (1 + EXACT)
    assert result.path.period != result.periods[-1]
    again = run_exercise(replace(given, scenarios=[result.path.scenario]), threads=1).result
    lowest = again.scenarios[0].banks["North"].capital.lowest_expected_ratio
    assert lowest.value == pytest.approx(0.045, abs=4 * lowest.se)


def test_the_exercises_scenarios_settle_the_horizon_and_a_far_path_is_flagged(models):
    long = {"name": "Long", "shocks": [{"variable": "gdp", "values": [-3] * 6}]}
    given = inputs({"North": loans(1)}, model=models["sector"], scenarios=[long])
    result = reverse(given, amount=120)
    assert len(result.periods) == len(result.path.scenario.shocks[0].values) == 6
    assert any('"gdp"' in each and "fit" in each for each in result.warnings)


@pytest.mark.parametrize("link", LINKS)
def test_groups_and_gradients_are_those_of_the_rows(link):
    rng, level = np.random.default_rng(5), -2.5 if link == "probit" else -4
    model = typed(
        formula="~ x + loan_age",
        link=link,
        age_unit="years",
        variance=0,
        coefficients={"Intercept": level, "x": 0.5, "loan_age": 0.2},
    )
    x, age, size = rng.normal(size=5000), rng.integers(0, 4, 5000), rng.lognormal(0, 1, 5000)
    tape = {"North": book({"x": x, "loan_age": age}, exposure=size, lgd=0.5)}
    move = rng.uniform(0, 1, (4, 1))
    binding = Setting(inputs(tape, model=model, scenarios=[{}])).cases[0].binding
    groups = grouped(binding, None)
    pd = LINKS[link](level + 0.5 * x + 0.2 * (age + np.arange(4)[:, None] / 4) + move)
    exact = (1 - np.cumprod(1 - pd, axis=0)) @ size / 2
    assert len(groups.loss) < 200
    assert Expectation(binding, groups, 1e5, range(8, 8)).losses(move) == pytest.approx(exact, 1e-4)

    binding = Setting(inputs(tape, model=model, scenarios=[{}], random_lgd={})).cases[0].binding
    loss, steps = Expectation(binding, groups, 1e5, range(8, 8)), 1e-5 * np.eye(4)[:, :, None]
    slopes = [(loss.losses(move + each) - loss.losses(move - each))[2] / 2e-5 for each in steps]
    assert loss.with_gradient(move, 2)[1][:, 0] == pytest.approx(slopes, rel=1e-6)


def test_plain_answers_where_there_is_no_path():
    tapes = {"North": portfolio(pd=0.01, **TOTAL), "South": portfolio(pd=0.0, **TOTAL)}
    given = inputs(tapes, {"North": {"cet1": 40, "rwa": 1000}, "South": {"cet1": 80}})
    deaf = replace(given, model=FactorModel(asset_correlation=0.0))
    for case, asked, outcome, said in [
        (given, {"amount": 1}, "already_reached", "No stress is needed"),
        (given, {"bank": "North", "target": "hurdle"}, "already_reached", "at the start"),
        (given, {"amount": 1000}, "out_of_reach", "the loss would be 1,000"),
        (given, {"bank": "South", "target": "hurdle"}, "out_of_reach", "it takes 40"),
        (deaf, {"amount": 50}, "out_of_reach", "within 20 standard deviations"),
    ]:
        result = reverse(case, **asked)
        assert (result.outcome, result.path) == (outcome, None)
        assert said in result.answer
    assert reverse(given, target="hurdle").path.needed == pytest.approx(40 - 45 + 40)


def test_bad_questions_are_refused():
    given = inputs({"North": lognormal_book(20)})
    for case, asked, cause in [
        (given, {"bank": "Nort", "amount": 1}, 'did you mean "North"'),
        (given, {"target": "hurdle"}, 'no capital for "North"'),
        (given, {}, "give an amount"),
        (given, {"target": "hurdle", "amount": 1}, "not both"),
        (replace(given, model=typed()), {"amount": 1}, "macro terms"),
    ]:
        with pytest.raises(InputError, match=cause):
            reverse(case, **asked)


def test_chances_in_words():
    said = [one_in(each) for each in (0.4, 0.00251, 1.234e-6, 0.0)]
    assert said == ["1 in 2.5", "1 in 400", "1 in 810,000", "less than 1 in a billion"]
