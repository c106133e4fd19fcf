"""Estimation risk and the uncertainty study, against plain simulations and closed forms."""

import numpy as np
import polars as pl
import pytest
from scipy import special

from benchmarks import construction
from tailwatch import InputError
from tailwatch.analysis.stress.uncertainty import spread_of
from tailwatch.models.sector_macro.uncertain import UncertainSectors
from tailwatch.reports.stress import stress_report
from tailwatch.scenarios import Scenario, scenario_law
from tests import economies, panels
from tests.analysis.test_stress import SLUMP, fitted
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
from tests.shared_files import shared_file


def test_the_598_loans_give_the_papers_tail():
    """The mean and the deviation are matched by calibration. The three tail figures follow."""
    assert construction.calibrated()[1] == pytest.approx(0.00065, abs=0.00002)
    result = run(construction.book(), construction.model(), levels=[0.99, 0.999], draws=2_000_000)
    found = result.scenarios[0]
    at, far, scale = *found.levels, found.scale(percent=True)
    # Hamerle et al. (2005), Table 3, model 1. Our errors are up to 0.06% in the first two and 0.12%
    # in the tail, and the loans' sizes are a likeness of theirs.
    matched = np.array([found.expected_loss, found.standard_deviation]) * scale
    assert matched == pytest.approx([0.98128, 0.30888], rel=0.003)
    followed = np.array([at.var, far.var, at.es]) * scale
    assert followed == pytest.approx([1.78260, 2.09167, 1.92113], rel=0.008)


@pytest.fixture(scope="module")
def unsure():
    """So few loans that the parameters' errors are large."""
    table = panels.panel(loans=9, phi=0.5)
    table = table.with_columns(loan_age=np.random.default_rng(1).uniform(0, 2, table.height))
    return panels.fit(table, formula="default ~ x + loan_age", age_unit="years", persistence="ar1")


def mixed_book():
    rng = np.random.default_rng(2)
    x, age, sector = rng.normal(-3, 3, 30), rng.integers(0, 12, 30) / 2, rng.integers(0, 2, 30)
    exposure, count = rng.lognormal(0, 0.5, 30), np.array([1] * 28 + [20, np.inf])
    x[0], exposure[0] = -12, 25  # A large, safe name.
    loans = book(
        {"x": x, "loan_age": age},
        exposure=exposure,
        count=count,
        sector=np.array(["A", "B"])[sector],
    )

    def plain(parameters):
        level, of_x, of_age, *sigma, phi = (each[:, None, None] for each in parameters.T)
        shock = effects(rng, (len(parameters), 4, 2), phi[:, 0].clip(-0.99, 0.99))
        shock *= np.abs(np.concatenate(sigma, axis=2))
        index = level + of_x * x + of_age * (age + np.arange(4)[:, None] / 4) + shock[:, :, sector]
        return plain_losses(rng, LINKS["cloglog"](index), exposure, count)

    return loans, plain


def test_estimation_risk_matches_a_plain_simulation_with_new_parameters_in_each_draw(unsure):
    (loans, plain), law = mixed_book(), unsure.covariance
    losses = plain(np.random.default_rng(3).multivariate_normal(law.estimates, law.matrix, 40_000))
    result = run(loans, unsure, estimation_risk=True, uncertainty={"outer": 300, "inner": 500})
    neither, prediction, estimation, both = result.uncertainty.variants
    for found in (result.scenarios[0], estimation, both):
        assert_same_law(found, losses)
    assert_same_law(neither, plain(np.tile(law.estimates, (20_000, 1))))
    assert prediction.change.levels[0].es.value == 0
    assert both.change.levels[0].es.value > 10 * both.change.levels[0].es.se
    nested = result.uncertainty.expected_loss.mean
    assert nested.value == pytest.approx(losses.sum(axis=1).mean(), abs=4 * nested.se)


@pytest.mark.parametrize("rating", ["A", "BBB"])
def test_a_weakly_identified_sigma_does_not_explode(rating):
    table = pl.read_csv(shared_file("reference/sp_defaults.csv")).filter(rating=rating)
    model = panels.fit(
        table, formula="defaults ~ 1", link="probit", period="year", segment=None, trials="firms"
    )
    law = model.covariance
    level, sigma = (
        np.random.default_rng(4).multivariate_normal(law.estimates, law.matrix, 400_000).T
    )
    estimate, upper = law.estimates[1], np.sqrt(model.variances["variance"].interval.upper)
    sigma = estimate + (sigma - estimate) * min((upper - estimate) / 1.96 / sigma.std(), 1)
    result = run(book(exposure=1, count=np.inf), model, estimation_risk=True, draws=100_000)
    found = result.scenarios[0]
    # Given the parameters, a probit's mean PD has a closed form. Its own error here is under 0.3%.
    exact = special.ndtr(level / np.sqrt(1 + sigma**2)).mean()
    assert found.expected_loss == pytest.approx(exact, rel=0.01, abs=4 * found.expected_loss_se)
    observed = table["defaults"].sum() / table["firms"].sum()
    # METHODS: with sigma on the log scale, rating A's 0.04% would become several per cent.
    assert observed < found.expected_loss < 3 * observed
    assert any("says little about" in each for each in result.warnings)


def test_the_spread_of_var_is_that_of_vasiceks_formula_over_the_parameters():
    table = panels.panel(loans=1, sigma=(0.3,), link="probit", trials=500)
    model = panels.fit(table, formula="default ~ 1", link="probit", trials="firms")
    loans, law = book(exposure=1, count=np.inf, sector="A"), model.covariance
    result = run(loans, model, horizon=1, draws=2000, uncertainty={"outer": 600, "inner": 1000})
    level, sigma = (
        np.random.default_rng(5).multivariate_normal(law.estimates, law.matrix, 200_000).T
    )
    exact = special.ndtr(level + np.abs(sigma) * special.ndtri(0.99))
    var = result.uncertainty.levels[0].var
    ends = np.quantile(exact, [0.025, 0.5, 0.975])
    for found, value in zip(
        (var.lower, var.median, var.upper, var.mean), (*ends, exact.mean()), strict=True
    ):
        assert found.value == pytest.approx(value, abs=4 * found.se)
    assert var.noise_share < 0.01
    titles = [each.title for each in stress_report(result, percent=True).sections]
    assert {"What uncertainty adds", "Simulation noise in the intervals"} < set(titles)


def test_inner_noise_is_taken_out_of_the_interval():
    rng = np.random.default_rng(6)
    found = spread_of(rng.normal(0, 3, 20_000) + rng.normal(0, 4, 20_000), np.full(20_000, 4.0))
    # 20,000 values leave about 1% in a variance and in these quantiles.
    assert found.noise_share == pytest.approx(16 / 25, rel=0.04)
    assert found.upper_without_noise == pytest.approx(1.96 * 3, rel=0.05)


def test_the_study_has_the_same_bits_on_any_threads_and_can_be_cancelled(unsure):
    loans, seen = mixed_book()[0], []
    asked = {"draws": 1000, "levels": [0.999], "uncertainty": {"outer": 40, "inner": 500}}
    one = run(loans, unsure, progress=seen.append, **asked)
    assert one.uncertainty == run(loans, unsure, threads=3, **asked).uncertainty
    assert seen == sorted(seen)
    assert seen[-1] == pytest.approx(1)
    assert any("Raise uncertainty.inner" in each for each in one.warnings)

    def cancel(done):
        if done > 0.6:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        run(loans, unsure, progress=cancel, **asked)


@pytest.mark.parametrize("asked", [{"estimation_risk": True}, {"uncertainty": {}}])
def test_a_typed_in_model_has_no_estimation_risk(asked):
    with pytest.raises(InputError, match=r"covariance.*typed in"):
        run(book(exposure=1), typed(), **asked)


@pytest.fixture(scope="module")
def short():
    return fitted(economies.economy(24))


@pytest.mark.parametrize("mode", ["imposed", "conditional"])
def test_without_errors_the_uncertain_sectors_are_the_linear_law(short, mode):
    law = scenario_law(short, Scenario.model_validate(SLUMP | {"mode": mode}), 5, start="2025Q3")
    world = UncertainSectors(short, law.macro, law.sectors, macro_noise=True)
    rng = np.random.default_rng(7)
    noise, errors = rng.normal(size=(3, world.noise)), rng.normal(size=(3, world.parameters))
    assert world.given(0 * errors, noise) == pytest.approx(law.sectors.world.shift(noise), abs=1e-9)
    one_by_one = np.vstack([world.given(errors[at, None], noise[at, None]) for at in range(3)])
    assert world.given(errors, noise) == pytest.approx(one_by_one, abs=1e-9)


@pytest.mark.parametrize("prediction", [True, False])
def test_sector_macro_estimation_risk_matches_the_sampling_law_of_least_squares(short, prediction):
    rng, data, draws = np.random.default_rng(8), economies.economy(24), 60_000
    macro = np.column_stack([data[name].values for name in ("gdp", "rate")])
    logits = special.logit(np.column_stack([data[name].values for name in ("retail", "building")]))

    def refitted(estimates, designs, covariance):
        """Each equation fitted again to new residuals, and a factor on their deviations."""
        rows, terms = designs[0].shape
        residuals = rng.multivariate_normal([0, 0], covariance, (draws, rows))
        found = [estimates[k] + residuals[:, :, k] @ np.linalg.pinv(designs[k]).T for k in (0, 1)]
        squares = np.square(covariance) / np.outer(np.diag(covariance), np.diag(covariance))
        scale = rng.multivariate_normal([1, 1], squares / (2 * (rows - terms)), draws)
        return np.stack(found, axis=1), scale

    design = np.column_stack([np.ones(22), macro[1:-1], macro[:-2]])
    of_macro, macro_scale = refitted(short.macro.estimates(), [design] * 2, short.macro.covariance)
    designs = [
        np.column_stack([np.ones(23), own[:-1], macro[1:, 0], macro[:-1, 1]]) for own in logits.T
    ]
    of_sectors, scale = refitted(
        [short.estimates(e) for e in short.spec.rates], designs, short.covariance
    )
    level, own, of_gdp, of_rate = np.moveaxis(of_sectors, 2, 0)
    before, last, logit, pds = *np.tile(macro[-2:, None], (draws, 1)), logits[-1], []
    for t in range(4):
        now = np.einsum("dij,dj->di", of_macro, np.column_stack([np.ones(draws), last, before]))
        now += (
            prediction
            * macro_scale
            * rng.multivariate_normal([0, 0], short.macro.covariance, draws)
        )
        now[:, 0] = -3 if t < 2 else now[:, 0]
        noise = scale * rng.multivariate_normal([0, 0], short.covariance, draws)
        logit = level + own * logit + of_gdp * now[:, :1] + of_rate * last[:, 1:] + noise
        before, last = last, now
        pds.append(special.expit(logit))
    loans = book(exposure=[1, 2], sector=["retail", "building"], count=np.inf)
    asked = {"estimation_risk": True, "prediction_risk": prediction, "uncertainty": {"outer": 40}}
    result = run(loans, short, [SLUMP, BASELINE], horizon=4, **asked)
    losses = plain_losses(rng, np.stack(pds, axis=1), np.array([1, 2]), np.inf)
    assert_same_law(result.scenarios[0], losses)
    assert_same_law(result.uncertainty.variants[2 + prediction], losses)


@pytest.mark.parametrize(
    "asked", [{"effects": "correlated"}, {"economy_lags": 1}, {"start_from": "score"}]
)
def test_a_hazard_setting_is_refused_for_a_sector_macro_model(short, asked):
    with pytest.raises(InputError, match=next(iter(asked))):
        run(book(exposure=1, sector="retail"), short, **asked)
