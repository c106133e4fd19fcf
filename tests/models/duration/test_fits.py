"""Fits against R, statsmodels, closed forms and the parameters that made the data."""

import json
from datetime import date

import numpy as np
import polars as pl
import pytest
from scipy import special

from tailwatch.demo import durations as demo
from tailwatch.errors import InputError
from tailwatch.models.duration import DurationSpec, fit
from tailwatch.models.fitting import parse_fitted
from tailwatch.models.history_data import HistoryData
from tailwatch.spec import parse
from tests.shared_files import shared_file

BOUNDS = {"formula": "~ x", "lower": "lower", "upper": "upper"}
TIMES = {"formula": "~ x", "time": "t", "event": "ended"}


def fitted(table, spec, **changes):
    return fit(parse(DurationSpec, spec | changes), HistoryData(pl.DataFrame(table)))


def loans(count=300, seed=0):
    rng = np.random.default_rng(seed)
    x, grade = rng.normal(size=count), rng.choice(["A", "B"], count)
    own = np.exp(2 + 0.5 * x + 0.4 * (grade == "B") + 0.8 * rng.normal(size=count))
    other, watched = rng.exponential(25, count), rng.uniform(5, 30, count)
    t = np.minimum(np.minimum(own, other), watched)
    return pl.DataFrame({"x": x, "grade": grade, "t": t, "ended": own == t, "other": other == t})


@pytest.fixture(scope="module")
def model():
    return fitted(loans(), TIMES, formula="~ x * grade", horizon=9)


@pytest.mark.parametrize("law", ["lognormal", "loglogistic", "weibull"])
def test_unemployment_spells_give_what_r_does_in_any_unit(law):
    expected = json.loads(shared_file("reference/expected.json").read_text())[f"duration_{law}"]
    table = pl.read_csv(shared_file("reference/unemployment_spells.csv"))
    units = {"age": 1e7, "reprate": 1e-5} if law == "weibull" else {}
    table = table.with_columns(pl.col(name) * unit for name, unit in units.items())
    found = fitted(table, BOUNDS, formula="~ age + ui + reprate + logwage", distribution=law)
    for name, each in expected["coefficients"].items():
        own, unit = found.coefficients[name], units.get(name, 1)
        # 2% of a standard error is asked for, and both are converged far closer.
        assert own.estimate * unit == pytest.approx(each["estimate"], abs=1e-3 * each["se"])
        assert own.se * unit == pytest.approx(each["se"], rel=1e-3)
    assert found.coefficients["sigma"].estimate == pytest.approx(expected["sigma"], rel=1e-5)
    assert found.log_likelihood == pytest.approx(expected["log_likelihood"], abs=1e-3)
    assert any(each.code == "better_law" for each in found.warnings) == (law != "lognormal")


def test_the_essays_table_comes_back_from_the_demos_loans():
    found = fit(demo.SPEC, HistoryData(demo.consumer_loans()))
    truth = {"Intercept": demo.INTERCEPT, **demo.PREPAYMENT, "sigma": demo.SIGMA}
    truth |= {f"competing:{n}": e for n, e in (demo.DEFAULT | {"sigma": demo.SIGMA}).items()}
    for name, value in truth.items():
        own = found.coefficients[name]
        assert own.estimate == pytest.approx(value, abs=3 * own.se), name
    laws = found.comparison.laws
    assert min(laws, key=lambda name: laws[name].aic) == "loglogistic"
    # Table 5, up to the 75th percentile; later ones are shortened here by defaults.
    assert laws["loglogistic"].average_percentiles[:5] == pytest.approx([8, 12, 21, 38, 66], 0.06)


def test_piecewise_is_a_poisson_regression_on_split_spells_and_least_squares_is_ols():
    import statsmodels.api as sm

    table = loans()
    found = fitted(table, TIMES, distribution="piecewise", breaks=[4, 10])
    t, x, ended = (table[name].to_numpy() for name in ("t", "x", "ended"))
    rows = [
        (ended[i] and t[i] <= end, min(t[i], end) - start, 1, x[i], start == 4, start == 10)
        for start, end in ((0, 4), (4, 10), (10, np.inf))
        for i in np.flatnonzero(t > start)
    ]
    events, time, *columns = np.array(rows, float).T
    poisson = sm.Poisson(events, np.column_stack(columns), exposure=time).fit(disp=0)
    assert list(found.coefficients) == ["Intercept", "x", "piece[4]", "piece[10]"]
    assert [-e.estimate for e in found.coefficients.values()] == pytest.approx(poisson.params, 1e-4)
    assert [e.se for e in found.coefficients.values()] == pytest.approx(poisson.bse, 1e-4)
    ols = sm.OLS(np.log(t[ended]), sm.add_constant(x[ended])).fit()
    plain = found.comparison.least_squares
    slope = plain.coefficients["x"]
    assert (slope.estimate, slope.se) == pytest.approx((ols.params[1], ols.bse[1]))
    assert plain.r_squared == pytest.approx(ols.rsquared)


def test_with_exact_times_a_competing_exit_is_the_same_as_censoring():
    both = fitted(loans(), TIMES, competing="other")
    own, other = fitted(loans(), TIMES), fitted(loans(), TIMES, event="other")
    assert both.log_likelihood == pytest.approx(own.log_likelihood + other.log_likelihood)
    assert both.coefficients["competing:x"].se == pytest.approx(other.coefficients["x"].se, 1e-4)
    first, alone = (each.score(loans(5), 20).table["exit_probability"] for each in (both, own))
    assert (first < alone - 0.02).all()


def test_competing_exits_in_one_wide_interval_have_the_closed_form():
    """Of 100 loans, 50 and 30 have left by time 10. Censoring the other exit would be far off."""
    table = {
        "lower": [0.0] * 80 + [10.0] * 20,
        "upper": [10.0] * 80 + [None] * 20,
        "other": [0] * 50 + [1] * 30 + [0] * 20,
    }
    found = fitted(table, BOUNDS, formula="~ 1", competing="other", distribution="piecewise")
    rates = [np.exp(-each.estimate) for each in found.coefficients.values()]
    assert rates == pytest.approx(np.log(5) / 10 * np.array([5 / 8, 3 / 8]), rel=1e-4)
    steps = found.comparison.nonparametric
    assert np.ravel(steps.incidence) == pytest.approx([0.5, 0.3], abs=1e-5)


def test_marginal_effects_are_the_mean_change_in_scores(model):
    def means(**columns):
        scores = model.score(loans().with_columns(**columns)).table
        return np.array([scores["exit_probability"].mean(), scores["median_time"].mean()])

    changes = {
        "x": (means(x=pl.col("x") + 1e-4) - means(x=pl.col("x") - 1e-4)) / 2e-4,
        "grade[T.B]": means(grade=pl.lit("B")) - means(grade=pl.lit("A")),
    }
    for name, change in changes.items():
        own = model.marginal_effects[name]
        assert [own.probability.estimate, own.median_time.estimate] == pytest.approx(change, 1e-5)


def test_an_effects_errors_are_the_delta_methods_for_two_exponential_groups():
    table = loans().with_columns(x=pl.col("grade") == "B")
    effect = fitted(table, TIMES, distribution="piecewise", breaks=[], horizon=9).marginal_effects
    counts, time = table.group_by("x").agg(pl.col("ended", "t").sum()).to_numpy().T[1:]
    rates = counts / time  # The variance of each one's logarithm is one over its count.
    (found,) = effect.values()
    slopes = {"probability": 9 * rates * np.exp(-9 * rates), "median_time": np.log(2) / rates}
    for name, slope in slopes.items():
        assert getattr(found, name).se == pytest.approx(np.sqrt(slope**2 @ (1 / counts)), 1e-4)


def test_a_saved_model_scores_by_the_lognormal_formula(model):
    again = parse_fitted(model.model_dump_json())
    scores = again.score(pl.DataFrame({"x": [9.0], "grade": ["A"]}), horizon=500)
    intercept, slope, sigma = (model.coefficients[n].estimate for n in ("Intercept", "x", "sigma"))
    chance = special.ndtr((np.log(500) - intercept - 9 * slope) / sigma)
    assert scores.table.row(0) == pytest.approx((chance, 1 - chance, np.exp(intercept + 9 * slope)))
    assert {each.code for each in scores.warnings} == {"outside_range", "beyond_data"}


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda saved: saved["coefficients"].pop("x"), "not those of the design"),
        (lambda saved: saved["coefficients"]["sigma"].update(estimate=-1), "out of range"),
        (lambda saved: saved["spec"].update(competing="other"), "exits are not those"),
        (lambda saved: saved["spec"].update(distribution="weibull"), "not the one that was fitted"),
        (lambda saved: saved["spec"].update(horizon=999), "horizon is not"),
        (lambda saved: saved.update(log_likelihood=float("nan")), "finite"),
    ],
)
def test_an_edited_model_is_refused(model, edit, cause):
    saved = model.model_dump(mode="json")
    edit(saved)
    with pytest.raises(InputError, match=cause):
        parse_fitted(saved)


def test_with_a_piece_for_each_interval_and_no_covariates_the_law_is_turnbulls_curve():
    lower = np.floor(np.minimum(loans()["t"].to_numpy(), 12) / 3) * 3
    left = (loans()["ended"] | loans()["other"]).to_numpy() & (lower < 12)
    table = {"lower": lower, "upper": np.where(left, lower + 3, np.nan)}
    table["other"] = left & loans()["other"].to_numpy()
    spec = BOUNDS | {"formula": "~ 1", "competing": "other", "distribution": "piecewise"}
    found = fitted(table, spec, breaks=[3, 6, 9]).comparison
    law = np.array(found.laws["piecewise"].incidence)
    assert law == pytest.approx(np.array(found.nonparametric.incidence), abs=1e-4)


def test_dates_give_each_exits_count_over_the_time_at_risk():
    first, until = date(2020, 1, 1), date(2020, 4, 10)
    table = {
        "from": [first] * 5,
        "bad": [date(2020, 1, 11), None, None, date(2020, 6, 1), None],
        "closed": [date(2020, 3, 1), date(2020, 1, 21), date(2020, 1, 31), None, None],
    }
    dates = {"start": "from", "default": "bad", "end": "closed", "observed_until": until}
    spec = {"formula": "~ 1", "dates": dates, "exit": "prepayment", "time_unit": "weeks"}
    found = fitted(table, spec, distribution="piecewise")
    weeks = (10 + 20 + 30 + 100 + 100) / 7
    means = [np.exp(each.estimate) for each in found.coefficients.values()]
    assert means == pytest.approx([weeks / 2, weeks], rel=1e-3)


def test_the_last_piece_does_not_rest_on_a_handful_of_exits():
    table = loans(600).with_columns(t=pl.col("t").ceil())
    (own,) = fitted(table, TIMES, distribution="piecewise").exits
    assert len(own.breaks) > 5
    assert table.filter("ended", pl.col("t") > own.breaks[-1]).height > 12


def test_a_piece_with_no_exits_is_joined_and_said_to_be():
    table = loans().filter(~pl.col("t").is_between(4, 5))
    found = fitted(table, TIMES, distribution="piecewise", breaks=[4, 5, 900])
    assert found.exits[0].breaks == (4,)
    assert "no break at 5, 900" in found.notices[0]


def test_times_that_a_covariate_gives_exactly_do_not_converge():
    found = fitted(loans(40).with_columns(t=pl.col("x").exp(), ended=True), TIMES)
    assert not found.converged
    assert found.coefficients["x"].se is None
    assert found.score(loans(1)).warnings[0].code == "not_converged"


def first_row(value, column):
    return pl.when(pl.int_range(pl.len()) == 0).then(value).otherwise(pl.col(column))


@pytest.mark.parametrize(
    ("columns", "spec", "cause"),
    [
        ({"t": first_row(-1, "t")}, TIMES, 'row 2, column "t": is negative'),
        ({"t": first_row(0, "t"), "ended": True}, TIMES, "row 2.*exit at time 0"),
        ({"ended": first_row(None, "ended")}, TIMES, "row 2.*is empty"),
        ({"x": first_row(None, "x")}, TIMES, 'row 2, column "x": is empty'),
        ({"ended": False}, TIMES, "has no exit"),
        ({"lower": "t", "upper": first_row(0.01, "t")}, BOUNDS, "row 2.*below the lower"),
        ({}, TIMES | {"event": "grade"}, "Which value marks"),
        ({}, TIMES | {"event": "grade", "event_value": "b"}, 'did you mean "B"'),
        ({}, TIMES | {"competing": "ended"}, "marked for both"),
        ({}, TIMES | {"formula": "~ log(t)"}, "tells the outcome"),
        ({}, TIMES | {"lower": "t"}, "give either"),
        ({"t": 5}, TIMES, "one and the same age"),
        ({"y": 2 * pl.col("x")}, TIMES | {"formula": "~ x + y"}, "collinearity"),
        ({"x": first_row(1, "x") * ~pl.col("ended") > 0}, TIMES, 'With "x".*separation'),
        ({"ended": pl.col("grade") == "B"}, TIMES | {"formula": "~ grade"}, 'no exit in "A"'),
    ],
)
def test_bad_input_names_its_cause(columns, spec, cause):
    with pytest.raises(InputError, match=cause):
        fitted(loans(60).with_columns(**columns), spec)
