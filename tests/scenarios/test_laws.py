"""The linear laws against direct calculations. Both sides are exact, so only rounding differs."""

import numpy as np
import pytest
from scipy.special import expit, logit

from tailwatch.models import sector_macro
from tailwatch.scenarios import Resolution, Scenario, resolve, scenario_law, scenario_laws
from tailwatch.spec import parse
from tests.economies import codes, economy

NAMES, HORIZON = ["gdp", "rate"], 6
SHOCKS = [
    {"variable": "gdp", "values": [None, -3, -2]},
    {"variable": "rate", "values": [4], "first": "2026Q1"},
]
CELLS, VALUES = [2, 4, 9], np.array([-3, -2, 4])  # Places in the path, period after period.


def fit(series, **changes):
    spec = {"rates": ["retail", "building"], "macro": NAMES, "lags": 2} | changes
    return sector_macro.fit(parse(sector_macro.SectorMacroSpec, spec), series)


@pytest.fixture(scope="module")
def model():
    return fit(economy())


def parameters(var):
    found = {name: each.estimate for name, each in var.coefficients.items()}
    lags = [[[found[f"{i}:{j}.l{lag}"] for j in NAMES] for i in NAMES] for lag in (1, 2)]
    return np.array([found[f"{name}:Intercept"] for name in NAMES]), *np.array(lags)


def joint_law(var, before, periods):
    """The stacked path y solves B y = c + u."""
    intercept, first, second = parameters(var)
    system = np.eye(2 * periods) - np.kron(np.eye(periods, k=-1), first)
    system -= np.kron(np.eye(periods, k=-2), second)
    constant = np.tile(intercept, periods)
    constant[:2] += first @ before[-1] + second @ before[-2]
    constant[2:4] += second @ before[-1]
    inverse = np.linalg.inv(system)
    return inverse @ constant, inverse @ np.kron(np.eye(periods), var.covariance) @ inverse.T


def given(mean, covariance, cells, values):
    gain = covariance[:, cells] @ np.linalg.inv(covariance[np.ix_(cells, cells)])
    return mean + gain @ (values - mean[cells]), covariance - gain @ covariance[cells]


def moments(world):
    loadings = world.loadings.reshape(world.dimension, -1)
    return world.centre.ravel(), loadings.T @ loadings


def history(series):
    return np.column_stack([series[name].values for name in NAMES])


def test_conditional_paths_follow_the_gaussian_formula_on_a_var_2(model):
    expected = given(*joint_law(model.macro, history(economy()), HORIZON), CELLS, VALUES)
    law = scenario_law(model.macro, Scenario(mode="conditional", shocks=SHOCKS), HORIZON)
    for found, wanted in zip(moments(law.macro.world), expected, strict=True):
        assert found == pytest.approx(wanted, abs=1e-10)


def test_a_variable_that_ends_early_is_filled_in_given_the_others():
    series = economy()
    model = fit(series | {"gdp": series["gdp"].between(last="2024Q2")})
    joint = joint_law(model.macro, history(series)[:-2], 2 + HORIZON)
    expected = given(*joint, [1, 3], series["rate"].values[-2:])
    law = scenario_law(model, Scenario(), HORIZON)
    assert law.periods[0] == "2025Q1"
    assert "history_gap" in codes(law, "gdp")
    for found, wanted in zip(moments(law.macro.world), expected, strict=True):
        assert found == pytest.approx(wanted, abs=1e-10)


@pytest.mark.parametrize("gap", [0, 3])
def test_imposed_paths_and_sectors_follow_a_plain_simulation(gap):
    series, draws = economy(), 100_000
    series["retail"] = series["retail"].between(last=series["retail"].periods[-1 - gap])
    regressors = [{"variable": "gdp", "lags": [0, 2]}, {"variable": "rate", "lags": [1]}]
    model = fit(series, regressors=regressors, own_lags=2, rates_gap="project")
    rng, (intercept, first, second) = np.random.default_rng(8), parameters(model.macro)
    macro = [np.tile(row, (draws, 1)) for row in history(series)[-6:]]
    imposed = dict(zip(CELLS, VALUES, strict=True))
    for t in range(HORIZON):
        now = intercept + macro[-1] @ first.T + macro[-2] @ second.T
        now += rng.multivariate_normal([0, 0], model.macro.covariance, draws)
        for column in 0, 1:
            now[:, column] = imposed.get(2 * t + column, now[:, column])
        macro.append(now)
    noise = rng.multivariate_normal([0, 0], model.covariance, (len(macro), draws))
    paths = []
    for column, (name, missing) in enumerate([("retail", gap), ("building", 0)]):
        b = {key.removeprefix(f"{name}:"): c.estimate for key, c in model.coefficients.items()}
        path = list(logit(series[name].values[-2:]))
        for t in range(6 - missing, len(macro)):
            economic = b["gdp"] * macro[t][:, 0] + b["gdp.l2"] * macro[t - 2][:, 0]
            economic += b["rate.l1"] * macro[t - 1][:, 1]
            own = b[f"{name}.l1"] * path[-1] + b[f"{name}.l2"] * path[-2]
            path.append(b["Intercept"] + own + economic + noise[t, :, column])
        paths.append(path[-HORIZON:])
    simulated = np.transpose(paths).reshape(draws, -1)

    scenario = Scenario(shocks=SHOCKS)
    centre, covariance = moments(scenario_law(model, scenario, HORIZON).sectors.world)
    # Four standard errors of a mean, and of a covariance, from these draws.
    largest = covariance.max()
    assert centre == pytest.approx(simulated.mean(axis=0), abs=4 * np.sqrt(largest / draws))
    assert covariance == pytest.approx(np.cov(simulated.T), abs=4 * largest * np.sqrt(2 / draws))
    shown = resolve(model, scenario, HORIZON)
    assert shown.sectors["retail"].fan.mean == pytest.approx(
        expit(simulated[:, ::2]).mean(0), rel=0.004
    )
    assert ("rates_gap" in codes(shown)) == bool(gap)


def test_scenarios_share_their_normals_and_split_their_change_by_variable(model):
    scenarios = [Scenario(), Scenario(shocks=SHOCKS), Scenario(mode="conditional", shocks=SHOCKS)]
    baseline, imposed, conditional = scenario_laws(model, scenarios, 40)
    base = baseline.sectors.world
    for law in imposed, conditional:
        assert law.sectors.world.loadings.shape == base.loadings.shape == (160, 40, 2)
        assert law.sectors.world.loadings[80:] == pytest.approx(base.loadings[80:])
        change = sum(law.change_by_variable(baseline).values())
        assert change == pytest.approx(law.sectors.world.centre - base.centre, abs=1e-12)
        assert law.sectors.opening == pytest.approx(
            logit([economy()[n].values[-1] for n in model.sectors])
        )
    # An imposed shock leaves the period before it alone, draw for draw.
    z = np.random.default_rng(1).normal(size=(5, 160))
    assert imposed.sectors.world.shift(z)[:, 0] == pytest.approx(base.shift(z)[:, 0])
    assert conditional.sectors.world.centre[0] != pytest.approx(base.centre[0], abs=0.01)
    parts, drop = imposed.change_by_variable(baseline), -3 - baseline.macro.world.centre[1, 0]
    assert parts["gdp"][1, 0] == pytest.approx(model.coefficients["retail:gdp"].estimate * drop)
    assert parts["rate"][1] == pytest.approx([0, 0])


def test_imposed_and_conditional_values_hold_together(model):
    shocks = [SHOCKS[0], SHOCKS[1] | {"mode": "conditional"}]
    shown = resolve(model, Scenario(shocks=shocks), HORIZON)
    gdp, rate = shown.variables["gdp"], shown.variables["rate"]
    assert gdp.fan.at(0.995)[1:3] == [-3, -2]
    assert rate.fan.at(0.005)[4] == 4
    assert [each and each.mode for each in rate.fixed] == [*[None] * 4, "conditional", None]
    assert parse(Resolution, shown.model_dump_json()) == shown
