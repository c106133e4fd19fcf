"""Stress tests under a credit-cycle model, against a plain simulation of its differences."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special

from tailwatch import InputError, fit
from tailwatch.models.fitting import parse_fitted
from tailwatch.models.var.dynamics import macro_law
from tailwatch.models.var.uncertain import UncertainVar
from tailwatch.models.vecm.uncertain import VecmErrors
from tailwatch.reports.stress import stress_report
from tailwatch.scenarios import GivenPath, Scenario, resolve
from tailwatch.series import Frequency, Series
from tests.economies import LAST, codes, quarterly
from tests.hazard_runs import BASELINE, assert_same_law, book, plain_losses, run

ALPHA, BETA = np.array([-0.25, 0.1]), np.array([1.0, -0.3])
GAMMA, CONSTANT = np.array([[0.3, 0.05], [0.0, 0.4]]), np.array([-0.15, 0.06])
NOISE = np.array([[0.01, 0.005], [0.005, 0.09]])
SPEC = {"variables": [{"name": "edf", "steps": [{"kind": "log"}]}, "rate"], "lags": [1], "rank": 1}
HIKE = {"name": "Hike", "shocks": [{"variable": "rate", "values": [2] * 4, "given_as": "change"}]}


def forward(rng, last, step, periods, long_run, gamma, constant, noise, rate=None):
    """(periods, draws, variables)"""
    path = []
    for _ in range(periods):
        now = last + constant + last @ long_run.T + step @ gamma.T
        now += rng.multivariate_normal([0, 0], noise, len(last))
        now[:, 1] = now[:, 1] if rate is None else rate
        path.append(now)
        last, step = now, now - last
    return np.array(path)


@pytest.fixture(scope="module")
def series():
    start, truth = np.array([[0.0, 2.0]]), (np.outer(ALPHA, BETA), GAMMA, CONSTANT, NOISE)
    edf, rate = forward(np.random.default_rng(3), start, 0 * start, 160, *truth)[:, 0].T
    return {"edf": quarterly("edf", np.exp(edf), unit="per cent"), "rate": quarterly("rate", rate)}


@pytest.fixture(scope="module")
def model(series):
    return fit("vecm", SPEC, series=series)


def test_losses_follow_the_change_in_the_measures_log_odds(model, series):
    result = run(book(exposure=1, lgd=1, count=np.inf, pd=0.01), model, [BASELINE, HIKE])
    recent = np.column_stack([np.log(series["edf"].values), series["rate"].values])[-2:]
    last, short_run = np.tile(recent[1], (60_000, 1)), np.array(model.short_run)
    fitted = (np.outer(model.adjustment, model.relations), short_run[:, 1:], short_run[:, 0])
    for found, rate in zip(result.scenarios, (None, recent[1, 1] + 2), strict=True):
        rng = np.random.default_rng(1)
        logs = forward(rng, last, last - recent[0], 4, *fitted, model.covariance, rate)[:, :, 0].T
        change = special.logit(np.exp(logs) / 100) - special.logit(np.exp(recent[1, 0]) / 100)
        pd = special.expit(special.logit(1 - 0.99**0.25) + change - logs.var(axis=0) / 2)
        assert_same_law(found, plain_losses(rng, pd[:, :, None], 1.0, np.inf))
        mean = np.exp(logs).mean(axis=0)
        assert found.paths.measure.fan.mean == pytest.approx(mean, rel=0.005)  # 4 standard errors.
    change = result.scenarios[1].difference
    assert change.explanation.variables["edf"] == pytest.approx(0, abs=1e-12)
    assert change.explanation.variables["rate"] == pytest.approx(change.expected_loss.value, 0.02)
    assert "Credit quality" in [each.title for each in stress_report(result).sections]


@pytest.mark.parametrize("steps", [[], [{"kind": "log"}], [{"kind": "logit"}]])
def test_a_measure_with_no_drift_gives_back_each_pd(series, steps):
    spec = {"variables": [{"name": "edf", "steps": steps}, "rate"], "lags": [], "rank": 0}
    calm = series | {"edf": replace(series["edf"], values=1 + series["edf"].values / 10)}
    walk = fit("vecm", spec | {"deterministic": "none"}, series=calm)
    loans = book(exposure=[1, 1], lgd=1, count=np.inf, pd=[0.002, 0.2], sector=["A", "B"])
    found = run(loans, walk).scenarios[0].sectors
    for sector, pd in ("A", 0.002), ("B", 0.2):
        loss = found[sector].expected_loss
        assert loss.value == pytest.approx(pd, abs=4 * loss.se + 1e-4 * pd)


@pytest.mark.parametrize("deterministic", ["constant", "restricted-constant", "restricted-trend"])
def test_the_parameters_law_is_the_inverse_of_the_information(series, deterministic):
    """By the delta method, for the forecast one period ahead."""
    model = fit("vecm", SPEC | {"deterministic": deterministic}, series=series)
    levels = np.column_stack([np.log(series["edf"].values), series["rate"].values])
    one, time = np.ones((len(levels) - 1, 1)), np.arange(2.0, len(levels) + 1)[:, None]
    inside = {"constant": [], "restricted-constant": [one], "restricted-trend": [time]}
    long = np.hstack([levels[1:], *inside[deterministic]])
    short = [long @ np.array(model.relations), np.diff(levels, axis=0)]
    short = np.hstack(short + [one] * (deterministic != "restricted-constant"))
    slopes = np.array(
        [
            np.hstack([np.kron(np.eye(2), own), np.outer(model.adjustment, free[1:])])
            for own, free in zip(short, long, strict=True)
        ]
    )
    weight = np.linalg.inv(model.covariance)
    information = sum(each.T @ weight @ each for each in slopes[:-1])
    expected = slopes[-1] @ np.linalg.solve(information, slopes[-1].T)

    law = macro_law(model.macro, LAST + 1, 1)
    uncertain = UncertainVar(model.macro, law, VecmErrors(model))
    steps = 1e-6 * np.eye(uncertain.parameters)
    moves = (uncertain.paths(steps, np.zeros((len(steps), 2))).drawn - law.world.centre)[
        :, 0
    ] / 1e-6
    assert moves.T @ moves == pytest.approx(expected, rel=1e-4)  # A finite difference.


def test_at_full_rank_the_parameters_law_is_that_of_a_var(series):
    full = fit("vecm", SPEC | {"rank": 2}, series=series)
    plain = fit("var", {"variables": SPEC["variables"], "lags": 2}, series=series)
    spreads = []
    for system, errors in (full.macro, VecmErrors(full)), (plain, None):
        law = macro_law(system, LAST + 1, 6)
        uncertain = UncertainVar(system, law, errors)
        steps = 1e-6 * np.eye(uncertain.parameters)
        moved = uncertain.paths(steps, np.zeros((len(steps), law.world.dimension))).drawn
        spreads.append(np.linalg.norm(moved - law.world.centre, axis=0))
    assert spreads[0] == pytest.approx(spreads[1], rel=1e-4)


def test_estimation_risk_widens_the_tail(model):
    loans = book(exposure=1, count=np.inf, pd=0.01)
    study = run(loans, model, horizon=12, draws=4000, uncertainty={"outer": 40, "inner": 500})
    _, prediction, _, both = (each.levels[0].var for each in study.uncertainty.variants)
    assert both > prediction


def test_an_imposed_shock_says_if_the_conditional_reading_is_more_severe(series):
    rate = series["rate"]
    tied = series | {"edf": replace(series["edf"], values=series["edf"].values * 1.5**rate.values)}
    model = fit("vecm", SPEC, series=tied)
    assert "milder_as_imposed" in codes(resolve(model, Scenario(**HIKE)))
    assert "milder_as_imposed" not in codes(resolve(model, Scenario(**HIKE, mode="conditional")))


def test_a_worse_scenario_with_a_lower_var_is_explained(model):
    held = {"variable": "edf", "values": [0.1] * 4, "given_as": "deviation"}
    scenarios = [BASELINE, {"name": "Held", "shocks": [held]}, HIKE]
    result = run(book(exposure=1, count=np.inf, pd=0.01), model, scenarios, draws=2000)
    said = [any("VaR is below" in text for text in each.warnings) for each in result.scenarios]
    assert said == [False, True, False]


def test_what_cannot_be_run_is_named(model, series):
    with pytest.raises(InputError, match="has none"):
        run(book(exposure=1), model)
    with pytest.raises(InputError, match='no sector "B"'):
        run(book(exposure=1, pd=0.01, sector="A"), model, lgd={"B": 0.5})
    bare = series | {"edf": quarterly("edf", series["edf"].values / 100)}
    with pytest.raises(InputError, match="per cent or a fraction"):
        run(book(exposure=1, pd=0.01), fit("vecm", SPEC, series=bare))


def test_an_annual_forecast_becomes_a_path_that_keeps_its_averages(model, series):
    def scenario(values, **options):
        annual = Series("rate", Frequency.ANNUAL, np.array([2025, 2026]), np.array(values))
        return Scenario(path=GivenPath.of({"rate": annual}, **options))

    def averages(scenario):
        return np.reshape(resolve(model, scenario).variables["rate"].fan.mean, (2, 4)).mean(axis=1)

    with pytest.raises(InputError, match="year's average"):
        resolve(model, scenario([3.0, 5.0]))
    assert averages(scenario([3.0, 5.0], longer_periods="averages")) == pytest.approx([3, 5])
    growth = scenario([10.0, -5.0], longer_periods="averages", annualised_growth=["rate"])
    base = series["rate"].values[-4:].mean()
    assert averages(growth) == pytest.approx([base * 1.1, base * 1.1 * 0.95])


def test_a_bare_logarithm_is_explained_in_one_reply_without_a_new_fit(model, series):
    bare = series | {"edf": quarterly("edf", np.log(series["edf"].values / 100))}
    with pytest.raises(InputError, match="take it as it is"):
        fit("vecm", SPEC, series=bare)
    unread = fit("vecm", SPEC | {"variables": ["edf", "rate"]}, series=bare)
    loans = book(exposure=1, count=np.inf, pd=0.01)
    with pytest.raises(InputError) as asked:
        run(loans, unread)
    assert [each.option for each in asked.value.problems] == [
        "measure.transform",
        "measure.rate_in",
    ]
    told = run(loans, unread, draws=2000, measure={"transform": "log", "rate_in": "fraction"})
    known = run(loans, model, draws=2000)
    assert told.scenarios[0].expected_loss == pytest.approx(known.scenarios[0].expected_loss)
    assert told.warnings == known.warnings


def test_a_run_can_answer_for_a_path(model):
    annual = Series("rate", Frequency.ANNUAL, np.array([2024, 2025]), np.array([3.0, 4.0]))
    scenario, loans = Scenario(path=GivenPath.of({"rate": annual})), book(exposure=1, pd=0.01)
    answers = {"overlap": "keep-history", "longer_periods": "averages"}
    paths = run(loans, model, [scenario], draws=2000, path=answers).scenarios[0].paths
    assert np.mean(paths.variables["rate"].fan.mean) == pytest.approx(4)


def test_growth_after_a_gap_starts_from_the_level_that_the_model_expects(series):
    levels = 100 * np.exp(0.01 * np.arange(160) + series["rate"].values / 200)
    levels[-6:] = np.nan
    spec = SPEC | {"variables": [SPEC["variables"][0], {"name": "gdp", "steps": [{"kind": "log"}]}]}
    model = fit("vecm", spec, series=series | {"gdp": quarterly("gdp", levels)})
    growth = Series("gdp", Frequency.QUARTERLY, LAST + np.arange(1, 3), np.array([-4.0, 2.0]))
    path = GivenPath.of({"gdp": growth}, annualised_growth=["gdp"])
    gdp = resolve(model, Scenario(path=path)).variables["gdp"]
    assert np.diff([gdp.filled[-1], *gdp.fan.mean[:2]]) == pytest.approx(np.log([0.96, 1.02]) / 4)


@pytest.mark.parametrize("kept", [slice(0), slice(100), slice(-4, None)])
def test_a_saved_model_whose_data_was_cut_is_refused(model, kept):
    saved = model.model_dump(mode="json")
    for each in saved["data"].values():
        each["values"] = dict(list(each["values"].items())[kept])
    with pytest.raises(InputError, match="data"):
        parse_fitted(saved, "model.json")
