"""What industry effects add, against a published figure, brute force and known truths."""

import numpy as np
import polars as pl
import pytest
from scipy import special, stats

from tailwatch.demo.loan_history import INDUSTRIES
from tailwatch.engine.links import Link
from tailwatch.errors import InputError
from tailwatch.models import hazard
from tailwatch.models.hazard.coverage import coverage
from tailwatch.models.hazard.period_draws import AtRisk, draw_period
from tailwatch.models.history_data import HistoryData
from tailwatch.reports.models import procedure_report
from tailwatch.spec import parse
from tests.panels import fit, panel, spec

LEVELS = (0.9, 0.99)
PROBABILITY = {
    "cloglog": lambda index: 1 - np.exp(-np.exp(index)),
    "probit": special.ndtr,
    "logit": special.expit,
}


def options(**fields):
    return parse(hazard.IndustryEffectsSpec, {"levels": LEVELS} | fields)


def compare(table, fields=None, rows=None, progress=None, **asked):
    data = HistoryData(table, rows=rows)
    return hazard.industry_effects(spec(**fields or {}), data, options(**asked), progress=progress)


def with_stakes(table):
    rng = np.random.default_rng(5)
    size = np.exp(rng.normal(0.5 * table["x"].to_numpy(), 0.7))
    return table.with_columns(size=size, severity=rng.uniform(0.2, 0.8, table.height))


@pytest.mark.parametrize("defaults", ["drawn", "granular"])
def test_the_percentiles_of_a_large_book_with_the_published_variances(defaults):
    """Shares and variances of Carling et al. (2004), Table 3. The ratios are those of a weighted
    sum of lognormals, the limit for low PDs; the paper's Table 4 averages 1.38, 1.48 and 1.91."""
    shares, variances = np.array(list(INDUSTRIES.values())).T
    rows = AtRisk(
        Link.CLOGLOG, np.full(7, np.log(5e-4)), np.arange(7), np.round(1e9 * shares), None
    )
    asked = options(levels=(0.95, 0.975, 0.999), draws=400_000, defaults=defaults)
    found = draw_period(rows, np.diag(np.sqrt(variances)), asked, 1, lambda _: None).default_rate
    ratios = [each.value / found.mean.value for each in found.percentiles]
    # 0.005 for the rounding of the targets, and as much again for a simulation error near 0.001.
    assert ratios == pytest.approx([1.39, 1.49, 1.96], abs=0.01)


@pytest.mark.parametrize(
    ("link", "trials", "asked"),
    [
        ("cloglog", 1, {}),
        ("logit", 20, {"correlation": "estimated"}),
        ("probit", 5, {"defaults": "granular"}),
    ],
)
def test_against_brute_force(link, trials, asked):
    """Three separate fits, then a random number for every loan in every draw."""
    table = with_stakes(panel(loans=25, periods=4, link=link, trials=trials, sigma=(0.7, 1.0)))
    table = table.sample(fraction=1, shuffle=True, seed=1)
    fields = {"link": link, "trials": "firms"}
    numbers = pl.Series(np.random.default_rng(1).permutation(table.height) * 3)
    result = compare(table, fields, numbers, exposure="size", lgd="severity", draws=4000, **asked)
    own = table.filter(quarter=result.periods[3])
    x, size, lost = own["x"].to_numpy(), own["size"].to_numpy(), own["severity"].to_numpy()
    weights = {"default_rate": np.full(len(x), 1 / len(x)), "loss": size * lost / size.sum()}
    rng, draws = np.random.default_rng(2), 20_000
    for name, changes in {
        "without-effects": {"variance": "none"},
        "with-effects": {},
        "effects-only": {"formula": "default ~ 1"},
    }.items():
        model = fit(table, **fields, **changes)
        # The fit stops refining its quadrature at a change of 0.001.
        assert result.models[name].log_likelihood == pytest.approx(model.log_likelihood, abs=2e-3)
        beta = {term: each.estimate for term, each in model.coefficients.items()}
        cross = model.diagnostics.cross_correlation
        matrix = cross.matrix if cross and "correlation" in asked else np.eye(2)
        effect = rng.multivariate_normal([0, 0], matrix, draws) * model.sigmas(["A", "B"])
        index = beta["Intercept"] + beta.get("x", 0) * x
        pd = PROBABILITY[link](index + effect[:, (own["sector"] == "B").to_numpy().astype(int)])
        failed = pd if "defaults" in asked else rng.binomial(trials, pd) / trials
        for measure, weight in weights.items():
            values, found = failed @ weight, getattr(result, measure)
            assert found.actual[3] == pytest.approx(own["default"].to_numpy() @ weight / trials)
            ours = found.models[name].periods[3]
            # Four standard errors of each simulation, and 0.2% for the granular limit's bins.
            error = 4 * np.hypot(ours.mean.se, values.std() / draws**0.5) + 0.002 * values.mean()
            assert ours.mean.value == pytest.approx(values.mean(), abs=error)
            for level, each in zip(LEVELS, ours.percentiles, strict=True):
                reach = 4 * (level * (1 - level) / draws) ** 0.5
                low, high = np.quantile(values, [level - reach, level + reach])
                slack = 4 * each.se + 0.002 * each.value
                assert low - slack <= each.value <= high + slack


def test_the_true_model_covers_and_the_one_without_effects_does_not():
    table = panel(loans=2, periods=40, trials=2000, sigma=(0.4, 0.5, 0.6))
    result = compare(table, {"trials": "firms"}, levels=(0.85, 0.95), draws=1000)
    models = result.default_rate.models
    for right, wrong in zip(
        *(models[e].coverage for e in ("with-effects", "without-effects")), strict=True
    ):
        # The central 99% of the binomial law, which a fit in sample only narrows.
        low, high = stats.binom.interval(0.99, 40, 1 - right.level)
        assert low <= right.exceedances <= high < wrong.exceedances
    averages = [
        np.mean([each.percentiles[1].value for each in models[name].periods])
        for name in ("without-effects", "with-effects")
    ]
    gap = 1 - averages[0] / averages[1]
    assert result.default_rate.understatement[1].value == pytest.approx(gap)
    report = procedure_report("hazard", "industry-effects", result)
    assert report.key_figures[0].value == f"{100 * gap:.1f}% too low"
    assert result.loss is None
    assert "Only default rates" in report.notices[0]


@pytest.mark.parametrize(
    ("count", "periods", "level"), [(0, 25, 0.999), (4, 25, 0.95), (9, 9, 0.9)]
)
def test_the_coverage_tests_are_those_of_scipy(count, periods, level):
    # The other outcomes equal their percentile but for rounding.
    found = coverage(
        np.where(np.arange(periods) < count, 1, 0.1 + 0.2), np.full(periods, 0.3), level
    )
    law, best = stats.binom(periods, 1 - level), stats.binom(periods, count / periods)
    ratio = 2 * (best.logpmf(count) - law.logpmf(count))
    assert found.exceedances == count
    assert found.binomial_p == pytest.approx(law.sf(count - 1))
    assert found.kupiec_p == pytest.approx(stats.chi2.sf(ratio, 1))
    assert found.power == pytest.approx(stats.binom.sf(law.ppf(0.95), periods, 2 * (1 - level)))


def test_a_seed_repeats_progress_rises_and_a_fixed_lgd_scales_the_loss():
    table, seen = with_stakes(panel(periods=4)), []
    asked = {"exposure": "size", "draws": 1000, "levels": [0.9]}
    whole, half = (
        compare(table, progress=seen.append, **asked),
        compare(table, fixed_lgd=0.5, **asked),
    )
    assert seen == sorted(seen)
    assert seen[-1] == 1
    assert half.loss.actual == pytest.approx(np.array(whole.loss.actual) / 2)
    first, second = (each.loss.models["with-effects"].average.mean.value for each in (whole, half))
    assert second == pytest.approx(first / 2)


def test_a_lagged_model_takes_its_exposures_from_the_earlier_row():
    table = with_stakes(panel(periods=4)).with_columns(loan=pl.int_range(pl.len()).over("quarter"))
    fields = {"loan": "loan", "after_default": "keep", "covariate_lag": 1}
    result = compare(table, fields, exposure="size", draws=1000, levels=[0.9])
    size, failed = table.filter(quarter="2000Q1")["size"], table.filter(quarter="2000Q2")["default"]
    assert result.loss.actual[0] == pytest.approx(size.dot(failed) / size.sum())


@pytest.mark.parametrize(
    ("size", "asked", "message"),
    [
        (pl.col("size"), {"exposure": "sise"}, 'did you mean "size"'),
        (pl.col("size"), {"exposure": None, "lgd": "severity"}, 'needs "exposure"'),
        (pl.col("size"), {"lgd": "severity", "fixed_lgd": 0.4}, "not both"),
        (pl.col("size"), {"lgd": "size"}, "fraction up to 1"),
        (pl.col("size"), {"levels": [99]}, "99.9% is 0.999"),
        (pl.col("x"), {}, "cannot be negative"),
        (pl.col("sector"), {}, "is text"),
        (pl.when(pl.col("x") > 0).then("size"), {}, "is empty"),
        (pl.col("size") * pl.col("default"), {}, "recorded after the outcome"),
        (pl.col("size") * (1 - pl.col("default")), {}, "recorded after the outcome"),
        (pl.col("size") * (pl.col("quarter") != "2000Q2"), {}, "every loan at risk in 2000Q2"),
    ],
)
def test_bad_input_is_named(size, asked, message):
    with pytest.raises(InputError, match=message):
        compare(
            with_stakes(panel(periods=4)).with_columns(size=size), **{"exposure": "size"} | asked
        )


def test_segments_that_move_together_have_the_tail_of_one():
    once = panel(loans=1, periods=4, trials=5000, sigma=(0.6,))
    table = pl.concat([once.with_columns(sector=pl.lit(name)) for name in "ABC"])
    fields, asked = {"trials": "firms"}, {"defaults": "granular", "levels": [0.99], "draws": 2000}
    result = compare(table, fields, correlation="estimated", **asked)
    model = fit(table, **fields)
    intercept, slope = model.estimates(["Intercept", "x"])
    index = intercept + slope * once["x"][0] + model.sigmas(["A"])[0] * special.ndtri(0.99)
    found = result.default_rate.models["with-effects"].periods[0].percentiles[0]
    # Copies have a correlation of 1, so the percentile is the PD at the one effect's percentile.
    assert found.value == pytest.approx(PROBABILITY["cloglog"](index), abs=4 * found.se)
    assert found.se < 0.01 * found.value


def test_a_book_with_percentiles_of_zero_gets_no_ratio():
    table = pl.DataFrame({"quarter": range(8), "firms": 20, "default": [1] + [0] * 7})
    fields = {"formula": "default ~ 1", "segment": None, "trials": "firms"}
    result = compare(table, fields, levels=[0.6], draws=1000)
    assert result.default_rate.understatement == [None]
    assert result.default_rate.models["with-effects"].coverage[0].exceedances == 1
    report = procedure_report("hazard", "industry-effects", result)
    assert report.key_figures[0].value == "No comparison"
