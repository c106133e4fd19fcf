"""Stress tests of a generated economy, against a plain simulation written from the equations."""

import numpy as np
import pytest
from scipy.special import expit, logit

from tailwatch import InputError, stress_test
from tailwatch.models import sector_macro, var
from tailwatch.spec import parse
from tests import economies
from tests.books import portfolio

SPEC = {
    "rates": ["retail", "building"],
    "macro": ["gdp", "rate"],
    "lags": 2,
    "regressors": ["gdp", {"variable": "rate", "lags": [1]}],
}
BASELINE = {"name": "Baseline"}
SLUMP = {"name": "Slump", "shocks": [{"variable": "gdp", "values": [-3, -3]}]}
HORIZON, PLAIN_DRAWS = 6, 100_000
TOTALS = {
    "bank": ["North", "North", "South"],
    "sector": ["retail", "building", "Building"],
    "exposure": [100, 50, 80],
    "lgd": [0.4, 0.6, 0.5],
    "count": np.inf,
}


def fitted(series=None, **changes):
    spec = parse(sector_macro.SectorMacroSpec, SPEC | changes)
    return sector_macro.fit(spec, series or economies.economy())


@pytest.fixture(scope="module")
def model():
    return fitted()


def plain_logits(model, gdp=()):
    """(draws, periods, sectors), by running the fitted equations forward one quarter at a time."""
    rng, data = np.random.default_rng(0), economies.economy()
    macro = [np.array([data[name].values[t] for name in ("gdp", "rate")]) for t in (-2, -1)]
    logits = [logit([data[name].values[-1] for name in ("retail", "building")])]
    of_macro = model.macro.estimates()
    level, own, of_gdp, of_rate = np.array([model.estimates(each) for each in model.spec.rates]).T
    for t in range(HORIZON):
        now = of_macro[:, 0] + macro[-1] @ of_macro[:, 1:3].T + macro[-2] @ of_macro[:, 3:].T
        now = now + rng.multivariate_normal([0, 0], model.macro.covariance, PLAIN_DRAWS)
        if t < len(gdp):
            now[:, 0] = gdp[t]
        noise = rng.multivariate_normal([0, 0], model.covariance, PLAIN_DRAWS)
        economy = of_gdp * now[:, :1] + of_rate * macro[-1][..., 1:]
        logits.append(level + own * logits[-1] + economy + noise)
        macro.append(now)
    return np.stack(logits[1:], axis=1), logits[0]


def surviving(rates):
    return np.diff(1 - np.cumprod(1 - rates, axis=1), axis=1, prepend=0)


def assert_matches(figures, losses):
    """The plain run's error is about 0.1% in a mean and 0.3% in VaR 99%, and ours less."""
    assert figures.expected_loss == pytest.approx(losses.sum(axis=1).mean(), rel=0.005)
    assert figures.highest.var == pytest.approx(np.quantile(losses.sum(axis=1), 0.99), rel=0.012)
    for row, loss, so_far in zip(figures.periods, losses.T, losses.cumsum(axis=1).T, strict=True):
        assert row.expected_loss.value == pytest.approx(loss.mean(), rel=0.008)
        assert row.cumulative_var.value == pytest.approx(np.quantile(so_far, 0.99), rel=0.02)


def run(book, model, scenarios=(BASELINE, SLUMP), **settings):
    settings = {"horizon": HORIZON, "levels": [0.99], "draws": 40_000, **settings}
    return stress_test(book, model, scenarios, **settings)


@pytest.mark.parametrize("balance", ["surviving", "constant"])
def test_sector_totals_match_the_plain_simulation(model, balance):
    result = run(portfolio(**TOTALS), model, balance=balance)
    for scenario, gdp in zip(result.scenarios, [(), (-3, -3)], strict=True):
        rates = expit(plain_logits(model, gdp)[0])
        lost = surviving(rates) if balance == "surviving" else rates
        assert_matches(scenario, lost @ [40, 70])
        assert_matches(scenario.banks["South"], lost @ [0, 40])
        north = scenario.banks["North"].sectors
        assert north["building"].exposure == 50
        expected = 30 * lost[:, :, 1].sum(axis=1).mean()
        assert north["building"].expected_loss.value == pytest.approx(expected, rel=0.005)
        by_sector = sum(each.expected_loss.value for each in scenario.sectors.values())
        assert by_sector == pytest.approx(scenario.expected_loss)


@pytest.mark.parametrize("banks", [{}, {"bank": ["North", "South"]}])
@pytest.mark.parametrize("count", [1, 3])
def test_a_random_lgd_rises_with_the_default_rate(model, count, banks):
    book = portfolio(sector="building", exposure=[10, 30], lgd=[0.2, 0.7], count=count, **banks)
    random_lgd = {"sensitivity": 0.8, "volatility": 0.5}
    (result,) = run(book, model, [SLUMP], random_lgd=random_lgd, draws=200_000).scenarios
    logits, opening = plain_logits(model, (-3, -3))
    noise = np.random.default_rng(1).normal(size=logits.shape[:2])
    moved = 0.8 * (logits[:, :, 1] - opening[1]) + 0.5 * noise
    at_stake = 10 * expit(logit(0.2) + moved) + 30 * expit(logit(0.7) + moved)
    expected = (surviving(expit(logits))[:, :, 1] * at_stake).sum(axis=1).mean()
    assert result.expected_loss == pytest.approx(expected, abs=4.5 * result.expected_loss_se)
    assert result.sectors["building"].expected_loss.value == pytest.approx(result.expected_loss)


def motionless(model):
    """The same noise, around rates that stay where they last were whatever the economy does."""
    still = {"Intercept": 0.0, "gdp": 0.0, "rate.l1": 0.0, "retail.l1": 1.0, "building.l1": 1.0}
    coefficients = {
        name: each.model_copy(update={"estimate": still[name.partition(":")[2]]})
        for name, each in model.coefficients.items()
    }
    covariance = (12 * np.array(model.covariance)).tolist()
    return model.model_copy(update={"coefficients": coefficients, "covariance": covariance})


def test_where_nothing_changes_each_row_gets_its_own_pd_back(model):
    pds = [0.0, 0.0003, 0.02, 0.3, 0.9, 1.0]
    names = [str(pd) for pd in pds]
    book = portfolio(bank=names, sector="building", exposure=1, pd=pds, count=np.inf)
    (result,) = run(book, motionless(model), [BASELINE], horizon=4).scenarios
    # Uncentred, this much noise would raise a small PD by 40%.
    assert [result.banks[name].expected_loss for name in names] == pytest.approx(pds, rel=0.004)


def test_loans_start_from_their_own_pds_and_move_with_their_sector(model):
    pd = np.repeat([0.002, 0.008], 1500)
    book = portfolio(sector="building", exposure=1, pd=pd)
    result = run(book, model, draws=6000)
    for scenario, gdp in zip(result.scenarios, [(), (-3, -3)], strict=True):
        logits, opening = plain_logits(model, gdp)
        odds = np.exp(logits[:, :, 1].mean(axis=0) - opening[1])
        # For small PDs, the quarter's hazard is a quarter of the year's times the change in odds.
        expected = -np.expm1(np.log1p(-pd) / 4 * odds.sum()).sum()
        assert scenario.expected_loss == pytest.approx(expected, rel=0.012)
    assert result.spec.start_from == "own-pd"


def test_differences_have_honest_and_much_smaller_errors(model):
    book = portfolio(sector=["retail", "building"], exposure=[100, 50], count=np.inf)
    shock = {"variable": "rate", "values": [0.3], "given_as": "deviation"}
    scenarios = [BASELINE, {"name": "Mild", "shocks": [shock]}]
    runs = [run(book, model, scenarios, draws=3000, seed=seed).scenarios[1] for seed in range(60)]
    for pick in (lambda d: d.expected_loss, lambda d: d.levels[0].var, lambda d: d.levels[0].es):
        figures = [pick(each.difference) for each in runs]
        scatter = np.std([each.value for each in figures], ddof=1)
        # The scatter of 60 runs is itself known to 9%.
        assert 0.75 < np.mean([each.se for each in figures]) / scatter < 1.4
    # On draws of their own, the difference would have 1.4 times the error of each.
    assert runs[0].difference.expected_loss.se < 0.6 * runs[0].expected_loss_se


def test_the_same_scenario_twice_differs_by_nothing_on_any_threads(model):
    book = portfolio(sector="retail", exposure=np.arange(1, 200), pd=0.02)
    twins = [SLUMP, SLUMP | {"name": "Twin"}]
    one, three = (run(book, model, twins, draws=2000, threads=threads) for threads in (1, 3))
    difference = one.scenarios[1].difference
    assert (difference.expected_loss.value, difference.levels[0].var.value) == (0, 0)
    assert one.scenarios == three.scenarios


def test_the_rise_is_put_down_to_the_variable_and_the_lgd_that_cause_it():
    model = fitted(regressors=["gdp"])
    harsher = SLUMP | {"lgd": {"building": 0.9}}
    _, slump, harsh = run(
        portfolio(**TOTALS), model, [BASELINE, SLUMP, harsher | {"name": "H"}]
    ).scenarios
    parts, rise = harsh.difference.explanation, harsh.difference.expected_loss.value
    assert parts.variables["rate"] == 0
    assert parts.uncertainty < 0
    assert parts.lgd == pytest.approx(harsh.expected_loss - slump.expected_loss, rel=0.005)
    assert abs(parts.remainder) < 0.005 * rise
    total = parts.variables["gdp"] + parts.uncertainty + parts.lgd + parts.remainder
    assert total == pytest.approx(rise)


def test_a_scenarios_lgd_goes_before_the_runs_and_the_sweep_before_both(model):
    book = portfolio(sector="retail", exposure=100, lgd=0.1, count=np.inf)
    scenarios = [BASELINE, {"name": "Own LGD", "lgd": 0.6}]
    first, second = run(book, model, scenarios, lgd=0.3, lgd_sweep=[0.9, 0.3], draws=2000).scenarios
    assert second.highest.var == pytest.approx(2 * first.highest.var)
    assert [point.lgd for point in second.lgd_sweep] == [0.3, 0.9]
    swept = [point.var.value for point in second.lgd_sweep]
    assert swept == pytest.approx([first.highest.var, 3 * first.highest.var])


def test_loss_rates_take_no_lgd(model):
    book = portfolio(sector="retail", exposure=100, lgd=0.4, count=np.inf)
    losses = fitted(basis={"measure": "loss"})
    of_defaults, of_losses = (run(book, each, [BASELINE], draws=2000) for each in (model, losses))
    assert of_defaults.scenarios[0].expected_loss == pytest.approx(
        0.4 * of_losses.scenarios[0].expected_loss
    )
    assert any("no LGD is applied" in notice for notice in of_losses.notices)
    with pytest.raises(InputError, match="hold the LGD already"):
        run(book, losses, lgd=0.5)


def test_the_horizon_reaches_as_far_as_a_scenario_and_is_at_least_a_year(model):
    book = portfolio(sector="retail", exposure=100, count=np.inf)
    long = {"name": "Long", "shocks": [{"variable": "gdp", "values": [0] * 22}]}
    for scenario, last in ((SLUMP, "2025Q4"), (long, "2030Q2")):
        result = stress_test(book, model, [scenario], draws=500)
        assert result.scenarios[0].periods[-1].period == last


def test_an_unknown_sector_is_asked_about_and_can_be_matched(model):
    book = portfolio(sector="Shops", exposure=100, count=np.inf)
    with pytest.raises(InputError) as refusal:
        run(book, model)
    (problem,) = refusal.value.problems
    assert (problem.option, problem.choices) == ("sectors.Shops", ("retail", "building"))
    matched = run(book, model, sectors={"Shops": "retail"}, draws=500)
    assert list(matched.scenarios[0].sectors) == ["retail"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"balance": "constant"}, "sector totals alone"),
        ({"start_from": "own-pd"}, "no PDs"),
        ({"lgd": {"retial": 0.5}}, 'did you mean "retail"'),
        ({"lgd": 45}, "less than or equal to 1"),
        ({"scenarios": [SLUMP, SLUMP]}, "occurs twice"),
        ({"scenarios": []}, "from 1 to 8"),
        ({"horizont": 4}, 'did you mean "horizon"'),
    ],
)
def test_bad_requests_are_refused(model, settings, message):
    with pytest.raises(InputError, match=message):
        run(portfolio(sector="retail", exposure=100), model, **settings)


def test_arrears_and_a_bare_var_cannot_stand_in_for_defaults():
    book = portfolio(sector="retail", exposure=100)
    with pytest.raises(InputError, match="stock of arrears"):
        run(book, fitted(basis={"measure": "arrears"}))
    with pytest.raises(InputError, match="no default rates"):
        run(book, var.fit(var.VarSpec(variables=["gdp"], lags=1), economies.economy()))


def test_a_scenarios_lgd_reaches_own_pds_under_a_model_of_loss_rates():
    losses, scenarios = fitted(basis={"measure": "loss"}), [BASELINE, {"name": "Half", "lgd": 0.5}]
    book = portfolio(sector="retail", exposure=100, pd=0.02, count=np.inf)
    whole, half = run(book, losses, scenarios, draws=1000).scenarios
    assert half.expected_loss == pytest.approx(whole.expected_loss / 2)
    unused = run(book, losses, scenarios, draws=1000, start_from="sector-rate")
    assert any('LGD of "Half" is not used' in warning for warning in unused.warnings)


def test_the_early_quarters_var_has_honest_errors(model):
    book = portfolio(sector=["retail", "building"], exposure=[100, 50], count=np.inf)
    runs = [
        run(book, model, [BASELINE], horizon=12, levels=[0.999], draws=4000, seed=seed)
        for seed in range(30)
    ]
    for quarter in (0, 1, 2, 5):
        figures = [each.scenarios[0].periods[quarter].cumulative_var for each in runs]
        values, errors = np.array([(each.value, each.se) for each in figures]).T
        # An honest error is exceeded twice over in fewer than 6 of 30 runs, 199 times in 200.
        assert (np.abs(values - values.mean()) > 2.1 * errors).sum() < 6
