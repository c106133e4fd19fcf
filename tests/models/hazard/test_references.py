"""Against lme4, statsmodels and known truths."""

import json

import numpy as np
import polars as pl
import pytest
import statsmodels.api as sm
from scipy import stats

from tailwatch.demo import loan_history as demo
from tailwatch.models import hazard
from tailwatch.models.history_data import HistoryData
from tests.panels import fit, panel, spec
from tests.shared_files import shared_file

RATINGS = {"formula": "defaults ~ 0 + rating", "period": "year", "trials": "firms"}


def ratings(**fields):
    return fit(pl.read_csv(shared_file("reference/sp_defaults.csv")), **RATINGS, **fields)


def lme4(case):
    return json.loads(shared_file("reference/expected.json").read_text())[f"hazard_{case}"]


def assert_matches(found, expected):
    # Both maximise the same likelihood, and lme4's optimiser stops well within these.
    assert found.estimate == pytest.approx(expected["estimate"], abs=0.01 * expected["se"])
    assert found.se == pytest.approx(expected["se"], rel=0.01)


@pytest.mark.parametrize(
    ("case", "fields"),
    [
        ("probit_one_factor", {"link": "probit", "segment": None}),
        ("logit_one_factor", {"link": "logit", "segment": None}),
        ("cloglog_common_variance", {"segment": "rating", "variance": "common"}),
    ],
)
def test_one_variance_matches_lme4(case, fields):
    model, expected = ratings(**fields), lme4(case)
    assert model.converged
    for name, each in expected["coefficients"].items():
        assert_matches(model.coefficients[f"rating[{name.removeprefix('rating')}]"], each)
    assert model.coefficients["variance"].estimate == pytest.approx(expected["variance"], rel=0.005)


def test_variances_by_segment_match_lme4_and_one_at_zero_keeps_its_uncertainty():
    model, expected = ratings(segment="rating"), lme4("cloglog_variance_by_segment")
    for name in ("BB", "B", "C"):
        own = expected[name]
        assert_matches(model.coefficients[f"rating[{name}]"], own["coefficients"]["Intercept"])
        found = model.variances[f"variance[{name}]"].variance
        assert found == pytest.approx(own["variance"], rel=0.005)
    flat, at = model.variances["variance[BBB]"], model.covariance.names.index("sigma[BBB]")
    assert model.converged
    assert flat.variance == flat.interval.lower == 0 < flat.interval.upper
    assert model.coefficients["variance[BBB]"].se is None
    assert model.covariance.matrix[at][at] > 0.01
    assert ("variance_at_zero", "variance[BBB]") in [(e.code, e.subject) for e in model.warnings]


@pytest.mark.parametrize("link", ["CLogLog", "Probit", "Logit"])
def test_no_effects_is_statsmodels_glm(link):
    table = panel(trials=5, link=link)
    model = fit(table, link=link.lower(), variance="none", trials="firms")
    counts = np.column_stack([table["default"], 5 - table["default"]])
    family = sm.families.Binomial(getattr(sm.families.links, link)())
    glm = sm.GLM(counts, sm.add_constant(table["x"].to_numpy()), family).fit(method="newton")
    # Newton's method stops within 1e-4 of a standard error.
    np.testing.assert_allclose(model.estimates(model.terms), glm.params, atol=1e-4 * glm.bse.max())
    np.testing.assert_allclose(model.covariance.matrix, glm.cov_params(), rtol=1e-3)
    assert model.log_likelihood == pytest.approx(glm.llf, abs=1e-6)


def test_marginal_effects_and_auc_match_statsmodels_and_mann_whitney():
    table = panel().with_columns(pl.col("x").round(1))
    found = fit(table, formula="default ~ x + sector", link="probit", variance="none").diagnostics
    matrix = sm.add_constant(np.column_stack([table["x"], table["sector"] == "B"]))
    outcome = table["default"].to_numpy()
    probit = sm.Probit(outcome, matrix).fit(disp=0)
    effects = [each.effect for each in found.marginal_effects.values()]
    # The PD comes from a table with steps of 0.005.
    np.testing.assert_allclose(effects, probit.get_margeff(dummy=True).margeff, rtol=1e-3)
    groups = [probit.predict()[outcome == each] for each in (1, 0)]
    expected = stats.mannwhitneyu(*groups).statistic / (len(groups[0]) * len(groups[1]))
    assert found.in_sample.auc == pytest.approx(expected, abs=1e-9)
    assert sum(each.defaults for each in found.in_sample.calibration) == outcome.sum()


def test_the_truth_is_recovered_at_the_papers_size():
    model = hazard.fit(demo.SPEC, demo.loan_history())
    assert model.converged
    assert (model.observations, len(model.diagnostics.periods)) == (950_693, 25)
    assert set(model.coefficients) == set(demo.TRUTH)
    names = model.covariance.names
    truth = [demo.TRUTH.get(n) or demo.TRUTH[n.replace("sigma", "variance")] ** 0.5 for n in names]
    miss, matrix = np.array(model.covariance.estimates) - truth, np.array(model.covariance.matrix)
    # A right fit fails each of these about once in a hundred panels.
    assert (np.abs(miss) < 3.6 * np.sqrt(np.diag(matrix))).all()
    assert miss @ np.linalg.solve(matrix, miss) < stats.chi2.ppf(0.99, len(names))
    assert len(model.model_dump_json()) < 200_000


def test_intervals_cover_as_stated():
    panels, hits = 150, []
    for seed in range(panels):
        table = panel(seed, loans=2, periods=25, sigma=(0.5,) * 3, trials=50)
        model = fit(table, trials="firms", variance="common")
        interval, found = model.variances["variance"].interval, model.coefficients
        truths = (("Intercept", -2), ("x", 0.5))
        wald = [abs(found[name].estimate - true) < 1.96 * found[name].se for name, true in truths]
        hits.append([*wald, interval.lower < 0.25 < interval.upper])
    # Three binomial standard errors.
    np.testing.assert_allclose(np.mean(hits, axis=0), 0.95, atol=3 * np.sqrt(0.95 * 0.05 / panels))


def test_persistence_is_warned_of_and_recovered():
    table = panel(loans=2, periods=100, sigma=(0.5,) * 7, phi=0.7, trials=100)
    fields = {"trials": "firms", "variance": "common"}
    independent, model = fit(table, **fields), fit(table, persistence="ar1", **fields)
    assert "persistent_effects" in [each.code for each in independent.warnings]
    assert model.converged
    for name, true in (("persistence", 0.7), ("variance", 0.25), ("Intercept", -2)):
        assert abs(model.coefficients[name].estimate - true) < 3 * model.coefficients[name].se
    assert model.coefficients["Intercept"].se > 1.5 * independent.coefficients["Intercept"].se


def test_effects_that_never_move_are_not_passed_off_as_persistent():
    table = panel(loans=1, periods=8, sigma=(1.0,) * 4, phi=1.0, trials=5000)
    model = fit(table, trials="firms", variance="common", persistence="ar1")
    assert not model.converged
    assert "persistence_at_limit" in [each.code for each in model.warnings]


def test_variants_are_tested_with_the_boundary_mixture():
    table, shares = panel(sigma=(0.25, 0.3)), []
    options = hazard.VariantsSpec(persistence=True)
    found = hazard.compare_variants(spec(), HistoryData(table), options, progress=shares.append)
    fits = {form: fit(table, variance=form).log_likelihood for form in ("none", "by-segment")}
    one, two = found.tests["common against none"], found.tests["by-segment against none"]
    assert two.statistic == pytest.approx(2 * (fits["by-segment"] - fits["none"]))
    # Self and Liang's weights: 1/2 for one variance; 1/2 and 1/4 for two.
    assert one.p_value == pytest.approx(stats.chi2.sf(one.statistic, 1) / 2)
    assert two.p_value == pytest.approx(stats.chi2.sf(two.statistic, [1, 2]) @ [0.5, 0.25])
    for name in ("by-segment against common", "ar1 against by-segment"):
        test = found.tests[name]
        assert test.p_value == pytest.approx(stats.chi2.sf(test.statistic, 1))
    assert shares == sorted(shares)
    assert shares[-1] == 1
