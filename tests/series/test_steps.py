"""Each step against a closed form, or against figures small enough to work out on paper."""

import math

import numpy as np
import pytest

from tailwatch.errors import InputError
from tailwatch.series import Recipe, Series, derive, parse_period
from tailwatch.series.periods import frequency_of
from tailwatch.spec import parse


def run(first, values, unit=None):
    frequency = frequency_of(first)
    ordinals = parse_period(frequency, first) + np.arange(len(values))
    return Series("file's name", frequency, ordinals, np.array(values, dtype=float), unit=unit)


def step(x, kind, others=None, **fields):
    recipe = parse(Recipe, {"source": "x", "steps": [{"kind": kind, **fields}]})
    return derive(recipe, {"x": x, **(others or {})}, name="result")


def check(derived, first, values, unit=None):
    assert derived.series.periods[0] == first
    np.testing.assert_allclose(derived.series.values, np.array(values, dtype=float), atol=1e-12)
    assert unit is None or derived.series.unit == unit


@pytest.mark.parametrize(
    ("fields", "first", "value", "unit"),
    [
        ({}, "2008Q2", 1, "per cent per quarter"),
        ({"result_in": "fraction"}, "2008Q2", 0.01, "fraction per quarter"),
        ({"over": "annualised"}, "2008Q2", 4.060401, "per cent, annualised"),
        ({"over": "yearly"}, "2009Q1", 4.060401, "per cent on a year earlier"),
        ({"over": "annualised", "method": "log"}, "2008Q2", 400 * math.log(1.01), None),
    ],
)
def test_steady_growth(fields, first, value, unit):
    check(step(run("2008Q1", 1.01 ** np.arange(8)), "growth", **fields), first, value, unit)


def test_differences_and_lags_do_not_jump_a_gap():
    x = run("2008Q1", [1, 2, None, 8, 11], "%")
    check(step(x, "difference"), "2008Q2", [1, None, None, 3], "percentage points")
    check(step(x, "lag", periods=2), "2008Q3", [1, 2, None, 8, 11], "%")
    assert "2008Q3 to 2008Q4" in step(x, "difference").notices[0]


def test_monday_looks_back_to_friday():
    check(step(Series.of("", {"2008-01-04": 1, "2008-01-07": 4}), "difference"), "2008-01-07", [3])


def test_log_of_a_negative_rate_is_refused_or_said():
    x = run("2008", [math.e, -0.01, 1])
    with pytest.raises(InputError, match=r"Step 1 \(log\).*2009") as error:
        step(x, "log")
    assert error.value.problems[0].option == "steps.0.outside"
    chosen = step(x, "log", outside="missing")
    check(chosen, "2008", [1, None, 0])
    assert "zero or negative" in chosen.notices[0]


def test_logit_never_guesses_the_scale():
    check(step(run("2008", [0.2], "Percent"), "logit"), "2008", [math.log(1 / 499)])
    check(step(run("2008", [0.2]), "logit", rate_in="fraction"), "2008", [math.log(1 / 4)])
    with pytest.raises(InputError, match="per cent or a fraction"):
        step(run("2008", [0.2]), "logit")


def test_limit_and_scale_say_what_they_did():
    limited = step(run("2008", [-1, 1, 9], "%"), "limit", floor=0.05, cap=5)
    check(limited, "2008", [0.05, 1, 5], "%")
    assert len(limited.notices) == 2
    scaled = step(run("2008", [5], "%"), "scale", factor=0.01)
    check(scaled, "2008", [0.05])
    assert scaled.series.unit is None


def test_spread_sum_and_ratio_meet_on_the_same_periods():
    x, others = run("2008", [5, 6, 8], "Percent"), {"y": run("2009", [1, 2, 3], "%")}
    check(step(x, "spread", others, minus="y"), "2009", [5, 6], "percentage points")
    check(step(x, "sum", others, plus=["y"]), "2009", [7, 10])
    check(step(x, "ratio", others, over="y", result_in="percent"), "2009", [600, 400], "per cent")


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (run("2008Q1", [1], "%"), "is quarterly"),
        (run("2008", [1], "fraction"), "same unit"),
        (run("2008", [1], "per cent per quarter"), "same unit"),
        (run("2018", [1], "%"), "no year in common"),
    ],
)
def test_unlike_series_are_not_combined(other, message):
    with pytest.raises(InputError, match=message):
        step(run("2008", [5], "per cent a year"), "spread", {"y": other}, minus="y")


def test_real_rate():
    x = run("2009", [5], "%")
    index, rate = {"p": run("2008", [100, 102], "Index")}, {"p": run("2009", [0.02], "fraction")}
    check(step(x, "real-rate", index, inflation="p", inflation_is="price-index"), "2009", [3])
    exact = step(x, "real-rate", rate, inflation="p", inflation_is="rate", method="exact")
    check(exact, "2009", [100 * (1.05 / 1.02 - 1)])
    with pytest.raises(InputError, match="not a rate"):
        step(x, "real-rate", index, inflation="p", inflation_is="rate")
    quarterly = {"p": run("2009", [0.5], "per cent per quarter")}
    with pytest.raises(InputError, match="whole year"):
        step(x, "real-rate", quarterly, inflation="p", inflation_is="rate")


@pytest.mark.parametrize(
    ("method", "first", "values"),
    [
        ("sum", "2008Q2", [12, None, 30]),
        ("mean", "2008Q2", [4, None, 10]),
        ("last", "2008Q1", [2, 5, 8, 11]),
    ],
)
def test_an_incomplete_quarter_is_not_passed_off_as_whole(method, first, values):
    x = run("2008-02", [1, 2, 3, 4, 5, 6, None, 8, 9, 10, 11, 12])
    result = step(x, "frequency-down", method=method)
    check(result, first, values)
    assert "2009Q1" in result.notices[0]


def test_daily_data_may_have_holidays_but_not_stop_short():
    days = [str(day) for day in np.arange("2008-01-01", "2008-04-29", dtype="datetime64[D]")]
    absent = ("2008-01-31", *(f"2008-02-{day}" for day in range(11, 16)))
    x = Series.of("", {d: int(d[-2:]) for d in days if np.is_busday(d) and d not in absent})
    check(step(x, "frequency-down", to="monthly", method="last"), "2008-01", [30, 29, 31])
    march = np.mean([int(day[-2:]) for day in days if day[5:7] == "03" and np.is_busday(day)])
    means = step(x, "frequency-down", to="monthly", method="mean").series.to_dict()
    assert list(means.values())[1:] == [None, march]


def test_weeks_count_in_the_month_of_their_date():
    fridays = np.arange("2008-01-11", "2008-03-28", 7, dtype="datetime64[D]")
    x = Series.of("", dict.fromkeys(map(str, fridays), 1), "weekly")
    check(step(x, "frequency-down", to="monthly", method="sum"), "2008-02", [5])


@pytest.mark.parametrize(
    ("fields", "first", "values"),
    [
        ({"method": "interpolate", "position": "start"}, "2008Q1", [8, 10, 12, 14, 16]),
        ({"method": "interpolate", "position": "end"}, "2008Q4", [8, 10, 12, 14, 16]),
        ({"method": "interpolate", "position": "middle"}, "2008Q3", [9, 11, 13, 15]),
        ({"method": "repeat"}, "2008Q1", [8] * 4 + [16] * 4),
        ({"method": "divide"}, "2008Q1", [2] * 4 + [4] * 4),
    ],
)
def test_frequency_up(fields, first, values):
    check(step(run("2008", [8, 16]), "frequency-up", **fields), first, values)


def test_interpolation_does_not_bridge_a_gap():
    result = step(run("2008", [8, None, 16]), "frequency-up", method="interpolate", position="end")
    assert result.series.observations == 2


def test_a_smooth_path_keeps_the_averages():
    # Minimising 4a² + (1 − 2a)² + 4a² over the path −a, a, 1 − a, 1 + a gives a = 1/6.
    halves = step(run("2008", [0, 1]), "frequency-up", to="half-yearly", method="smooth")
    check(halves, "2008H1", np.array([-1, 1, 5, 7]) / 6)


def test_fill_zero_reaches_the_ends_of_the_file():
    x = Series.of("", {"2008-02": 1, "2008-04": 2}, file_span=("2008-01", "2008-05"))
    check(step(x, "fill-zero"), "2008-01", [0, 1, 0, 2, 0])
    check(step(x, "fill-zero", first="2008-04", last="2008-06"), "2008-02", [1, None, 2, 0, 0])


def test_monthly_bankruptcies_over_annual_firms():
    x, firms = run("2008-07", [1, 2, 3, 4, None, 6, 7, 8, 9]), {"n": run("2008", [1000, 2000])}
    rate = step(x, "default-rate", firms, firms="n")
    check(rate, "2008Q3", [0.006, None, 0.012], "fraction of firms defaulting per quarter")
    fields = {"missing": "zero", "basis": "annualised", "result_in": "percent"}
    check(step(x, "default-rate", firms, firms="n", **fields), "2008Q3", [2.4, 4, 4.8])
    opening = step(x, "default-rate", firms, firms="n", firms_counted="start", missing="zero")
    check(opening, "2008Q3", [6 / 1500, 10 / 1750, 24 / 2000])
    closing = step(x, "default-rate", firms, firms="n", firms_counted="end")
    check(closing, "2009Q1", [24 / 1000])
    assert any("does not cover 1 quarter (2008Q3)" in each for each in closing.notices)


@pytest.mark.parametrize(
    ("firms", "message"),
    [
        (run("2008", [5]), "right way round"),
        (run("2008", [500], "1000-tal"), "plain count"),
        (run("2001", [500]), "does not cover"),
    ],
)
def test_default_rate_refuses_firm_counts_that_cannot_be(firms, message):
    with pytest.raises(InputError, match=message):
        step(run("2008-01", [1, 2, 3]), "default-rate", {"n": firms}, firms="n")


def test_mistyped_names_get_a_suggestion():
    with pytest.raises(InputError, match='did you mean "firms"'):
        step(run("2008", [1]), "ratio", {"firms": run("2008", [1])}, over="frims")
    with pytest.raises(InputError, match='did you mean "periods"'):
        step(run("2008", [1]), "lag", period=2)


def test_overflow_is_an_error():
    with pytest.raises(InputError, match="too large"):
        step(run("2008", [1e300]), "scale", factor=1e300)
