from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.special import logit

from tailwatch import InputError
from tailwatch.models import sector_macro
from tailwatch.models.sector_macro import BacktestSpec, SearchSpec, SectorMacroSpec
from tailwatch.models.sector_macro.covariance import correlations
from tailwatch.spec import parse
from tests.economies import LAST, RESIDUAL_COVARIANCE, SECTORS, codes, economy, quarterly

TRUE_REGRESSORS = ["gdp", {"variable": "rate", "lags": [1]}]


def spec(**changes):
    least = {"rates": list(SECTORS), "macro": ["gdp", "rate"], "lags": 2}
    return parse(SectorMacroSpec, least | changes)


def fit(series, **changes):
    return sector_macro.fit(spec(**changes), series)


def estimates(model):
    return {name: each.estimate for name, each in model.coefficients.items()}


def test_the_least_spec_recovers_the_parameters_of_generated_data():
    model = fit(economy(4000))
    for name, values in SECTORS.items():
        truth = dict(zip(["Intercept", f"{name}.l1", "gdp", "rate.l1"], values, strict=True))
        for term in [*truth, "gdp.l1", "gdp.l2", "rate", "rate.l2"]:
            found = model.coefficients[f"{name}:{term}"]
            assert abs(found.estimate - truth.get(term, 0)) < 3.5 * found.se < 0.25
    # The covariance, not the correlation. Its entries have errors of 2% to 3%.
    assert np.array(model.covariance) == pytest.approx(RESIDUAL_COVARIANCE, rel=0.1)
    assert any("That is an assumption" in each for each in model.notices)
    assert parse(sector_macro.SectorMacroModel, model.model_dump_json()) == model


def test_likelihood_statistics_and_marginal_effects_against_scipy():
    series = economy()
    model = fit(series, regressors=TRUE_REGRESSORS)
    residuals = np.column_stack([logit(e.actual) - logit(e.fitted) for e in model.sectors.values()])
    density = stats.multivariate_normal(cov=model.covariance).logpdf(residuals).sum()
    assert model.log_likelihood == pytest.approx(density)
    assert model.residual_correlations[0][1] == pytest.approx(np.corrcoef(residuals.T)[0, 1])
    retail = model.sectors["retail"]
    assert retail.statistics.normality.p_value == pytest.approx(
        stats.jarque_bera(retail.actual).pvalue
    )
    assert retail.residuals.skewness == pytest.approx(stats.skew(residuals[:, 0]))
    p, found = np.mean(retail.actual), estimates(model)
    direct, effect = found["retail:gdp"] * p * (1 - p), retail.marginal_effects["gdp"]
    assert effect.direct == pytest.approx(direct)
    assert effect.long_run == pytest.approx(direct / (1 - found["retail:retail.l1"]))


def test_the_same_rates_on_another_basis_give_the_same_model():
    series = economy()
    yearly = {name: replace(series[name], values=400 * series[name].values) for name in SECTORS}
    with pytest.raises(InputError) as asked:
        fit(series | yearly)
    options = {each.option: each.choices for each in asked.value.problems}
    assert options["rates.1.basis.over"] == ("period", "annualised")
    assert len(options) == 6
    basis = {"rate_in": "percent", "over": "annualised", "measure": "default"}
    assert estimates(fit(series | yearly, basis=basis)) == pytest.approx(estimates(fit(series)))
    unit = "per cent of firms defaulting, annualised"
    labelled = {name: replace(each, unit=unit) for name, each in yearly.items()}
    assert estimates(fit(series | labelled)) == pytest.approx(estimates(fit(series)))


def test_small_per_cent_figures_do_not_pass_for_fractions():
    series = economy()
    retail = series["retail"]
    with pytest.raises(InputError, match="per cent or a fraction"):
        fit(series | {"retail": replace(retail, values=retail.values / retail.values.max() * 0.9)})
    doubtful = fit(series | {"retail": replace(retail, values=retail.values * 10)})
    assert "doubtful_basis" in codes(doubtful, "retail")


def test_counts_keep_the_quarters_without_defaults():
    series, rng = economy(), np.random.default_rng(3)
    rates = [{"name": "retail", "source": "failed", "firms": "firms"}]

    def with_firms(firms):
        failed = rng.binomial(firms, series["retail"].values)
        counts = {"failed": quarterly("failed", failed), "firms": quarterly("firms", [firms] * 200)}
        return failed, fit(series | counts, rates=rates, regressors=TRUE_REGRESSORS)

    failed, small = with_firms(200)
    assert (failed == 0).sum() > 10
    assert small.sectors["retail"].observations == 199
    assert "few_defaults" in codes(small)
    _, large = with_firms(2_000_000)
    assert "few_defaults" not in codes(large)
    # With 15,000 defaults a quarter, chance adds 0.008 to a logit whose own noise is 0.1.
    exact = fit(series, rates=["retail"], regressors=TRUE_REGRESSORS)
    assert estimates(large) == pytest.approx(estimates(exact), rel=0.03)


def test_a_floor_is_set_only_where_needed_and_is_stated():
    series = economy()
    values = series["retail"].values.copy()
    values[[-3, -1]] = 0, -0.001
    model = fit(series | {"retail": quarterly("retail", values)})
    assert model.sectors["retail"].floor == pytest.approx(0.0005 / 4)
    assert model.sectors["building"].floor is None
    (floored,) = (each for each in model.warnings if each.code == "floored")
    assert floored.periods == ("2024Q2", "2024Q4")
    assert model.sectors["retail"].actual[-1] == -0.001


def test_a_short_series_does_not_shorten_the_others():
    series = economy()
    model = fit(series | {"building": series["building"].between("2020Q1")}, regressors=["gdp"])
    assert [each.observations for each in model.sectors.values()] == [199, 19]
    alone = estimates(fit(series, rates=["retail"], regressors=["gdp"]))
    assert alone.items() <= estimates(model).items()
    assert "short_sample" in codes(model, "building") - codes(model, "retail")


def test_warns_of_a_wrong_sign():
    for sign, wrong in ("positive", True), ("negative", False):
        model = fit(economy(), regressors=[{"variable": "gdp", "sign": sign}])
        assert ("wrong_sign" in codes(model)) == wrong


def test_shrinkage_brings_short_samples_nearer_the_truth_and_keeps_the_average():
    rng, group = np.random.default_rng(2), np.arange(13) < 6
    truth = 0.5 + 0.15 * (group[:, None] == group) + 0.35 * np.eye(13)
    found = correlations(rng.multivariate_normal(np.zeros(13), truth, 12), None)
    assert np.linalg.norm(found.used - truth) < np.linalg.norm(found.observed - truth)
    assert found.used.mean() == pytest.approx(found.observed.mean())
    assert correlations(rng.multivariate_normal(np.zeros(13), truth, 5000), None).shrinkage < 0.05


def test_correlations_from_different_periods_are_made_consistent():
    x, absent = np.random.default_rng(4).normal(size=20), np.full(20, np.nan)
    residuals = np.vstack([np.c_[x, x, absent], np.c_[absent, x, x], np.c_[x, absent, -x]])
    found = correlations(residuals, 0.0)
    assert np.linalg.eigvalsh(found.used)[0] > 0
    assert found.repair > 0.4


def test_the_search_finds_the_true_equation_and_obeys_signs():
    series, options = economy(400), SearchSpec(own_lags=(1,), horizon=4, least_training=100)
    result = sector_macro.search(spec(rates=["retail"]), series, options)
    best = result.sectors["retail"].candidates[0]
    assert [(r.variable, r.lags) for r in best.sector.regressors] == [("gdp", (0,)), ("rate", (1,))]
    refitted = sector_macro.fit(parse(SectorMacroSpec, result.best.model_dump_json()), series)
    assert list(estimates(refitted).values()) == pytest.approx(list(best.coefficients.values()))
    contrary = SearchSpec(variables=("gdp",), lags=(0,), signs={"gdp": "positive"})
    with pytest.raises(InputError, match="2 have a wrong sign"):
        sector_macro.search(spec(), series, contrary)


def test_the_error_of_a_search_is_that_of_a_backtest_at_each_of_its_dates():
    series, given = economy(60), spec(rates=["retail"], leave_out=["2012Q1"])
    options = SearchSpec(own_lags=(2,), horizon=5, least_training=45, keep=1)
    result = sector_macro.search(given, series, options)
    found = result.sectors["retail"]
    tests = [
        sector_macro.backtest(result.best, series, BacktestSpec(last=last, horizon=5))
        for last in found.origins
    ]
    assert found.candidates[0].error == pytest.approx(
        np.mean([t.mean_absolute_error for t in tests])
    )
    assert found.no_change_error == pytest.approx(np.mean([t.no_change_error for t in tests]))


def test_neither_search_nor_backtest_sees_later_rates():
    series = economy(120)
    retail = series["retail"]
    changed = series | {
        "retail": replace(retail, values=np.where(retail.ordinals > LAST - 20, 0, retail.values))
    }
    given, options = spec(last="2019Q4"), BacktestSpec(last="2019Q4")
    assert sector_macro.search(given, series) == sector_macro.search(given, changed)
    first, second = (sector_macro.backtest(spec(), each, options) for each in (series, changed))
    assert first.sectors["retail"].fan == second.sectors["retail"].fan
    assert "outcome_below_fan" in codes(second, "retail") - codes(first, "retail")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"regressors": ["gpd"]}, 'did you mean "gdp"'),
        ({"regressors": ["gdp", "gdp"]}, "occurs twice"),
        ({"rates": ["gdp"]}, "occurs twice"),
        ({"floor": 0.5}, "not below any of the rates"),
        ({"rates": [{"name": "x", "source": "rate", "basis": {"rate_in": "fraction"}}]}, "100%"),
        ({"rates": [{"name": "x", "source": "retail", "firms": "building"}]}, "right way round"),
        ({"zero": {"gpd": ["rate"]}}, 'no equation "gpd"'),
    ],
)
def test_bad_input_names_its_cause(changes, message):
    with pytest.raises(InputError, match=message):
        fit(economy(), **changes)


def test_a_backtest_needs_the_actual_economy():
    with pytest.raises(InputError, match="needs the actual economy"):
        sector_macro.backtest(spec(), economy(), BacktestSpec(last="2023Q4"))
