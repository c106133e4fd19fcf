"""No decision may see a value that was published after its period began."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from tailwatch.errors import InputError
from tailwatch.models.policy_rate import PolicyRateEvaluationSpec, PolicyRateSpec, evaluate
from tailwatch.models.policy_rate.decisions import gather
from tailwatch.models.timeseries.variables import series_needed
from tailwatch.series import Frequency, Series
from tailwatch.spec import parse
from tests.policy_rules import SPEC, bank, monthly, rule

CODES = {"daily": "B", "weekly": "W-WED", "monthly": "ME", "quarterly": "QE"}


def spec(**changes):
    return parse(PolicyRateSpec, SPEC | changes)


def calendar(frequency, first="1999-01-01", last="2003-12-31"):
    """Each value is the last day of its period, by pandas' calendar."""
    ends = pd.date_range(first, last, freq=CODES[frequency])
    code = {"monthly": "M", "quarterly": "Q"}.get(frequency, "D")
    values = {str(day.to_period(code)): day.toordinal() for day in ends}
    return Series.of("x", values, Frequency(frequency))


@pytest.mark.parametrize("decided", ["weekly", "monthly", "quarterly"])
@pytest.mark.parametrize("published", CODES)
def test_a_decision_uses_the_latest_value_published_before_it(decided, published):
    x, rate = calendar(published), calendar("daily", "2001-01-01", "2002-12-31")
    for delay in (0, 1, *np.random.default_rng(0).integers(2, 200, 3).tolist()):
        regressors = [{"name": "x", "delay_days": delay}]
        asked = spec(formula="~ x + x.l2", frequency=decided, regressors=regressors)
        found = gather(asked, {"repo": rate, "x": x})
        assert len(found.periods) >= 7
        for period, row in zip(found.periods, found.rows.table["x", "x.l2"].rows(), strict=True):
            began = pd.Period(period).start_time.toordinal() - 6 * (decided == "weekly")
            known = x.values[x.values + delay < began]
            assert row == (known[-1], known[-3])


def test_the_future_changes_no_forecast_out_of_sample():
    rng, series = np.random.default_rng(1), bank(90)
    days = np.arange(10_800, 14_000)
    series["gdp"] = Series("gdp", Frequency.QUARTERLY, np.arange(7990, 8035), rng.normal(size=45))
    series["fx"] = Series("fx", Frequency.DAILY, days, rng.normal(size=len(days)))
    asked = spec(
        formula="~ winsorize(x, 0.2) + gdp + fx + since_cut + last_change",
        regressors=[{"name": n, "delay_days": d} for n, d in (("x", 15), ("gdp", 45), ("fx", 0))],
    )
    # The first period of each that was unpublished when May 2007 began.
    unknown = {"repo": "2007-05", "x": "2007-04", "gdp": "2007Q1", "fx": "2007-05-01"}

    def forecasts(earlier=None):
        changed = {}
        for name, each in series.items():
            later = np.arange(len(each)) >= each.periods.index(unknown[name]) - (name == earlier)
            changed[name] = replace(each, values=each.values + 9 * later * (earlier != "none"))
        found = evaluate(asked, changed, PolicyRateEvaluationSpec(first="2007-02")).forecasts
        return found.cut[: found.periods.index("2007-05") + 1]

    assert forecasts() == forecasts("none")
    for name in "repo", "gdp", "fx":
        assert forecasts(name) != forecasts("none")


def test_time_since_a_move_is_unknown_until_one_is_seen_and_after_a_gap():
    rates = [5, 5, 5.25, 5.25, 5, 5, 5, np.nan, 5, 5.25, 5.25]
    found = gather(spec(formula="~ since_rise"), {"repo": monthly("repo", rates)})
    assert found.periods == ("2000-04", "2000-05", "2000-06", "2000-07", "2000-11")
    assert found.rows.table["since_rise"].to_list() == [1, 2, 3, 4, 1]
    assert found.rows.table["since_cut"].to_list() == [None, None, 1, 2, None]


def test_a_daily_rate_is_read_at_month_ends_and_an_unfinished_month_is_dropped():
    def read(last):
        days = (date(2021, 5, 3) + timedelta(each) for each in range(200))
        values = {str(day): day.day for day in days if day.weekday() < 5 and day <= last}
        return gather(spec(formula="~ 1"), {"repo": Series.of("repo", values)}).rate.to_dict()

    assert read(date(2021, 7, 29)) == {"2021-05": 31, "2021-06": 30}
    assert read(date(2021, 7, 30))["2021-07"] == 30  # A Friday, so no move is still to come.


def test_the_library_is_told_of_the_series_in_the_formula():
    asked = spec(
        formula="~ log(`a b`) + c.l1 + since_cut", regressors=[{"name": "c", "source": "C"}]
    )
    assert series_needed(asked) == ["repo", "C", "a b"]


def test_ways_for_the_future_to_leak_are_refused():
    with pytest.raises(InputError, match="cannot be taken as already lagged"):
        rule(bank() | {"x": calendar("quarterly")})
    up = {"kind": "frequency-up", "to": "monthly", "method": "smooth"}
    with pytest.raises(InputError, match="not yet published"):
        spec(regressors=[{"name": "x", "steps": [up], "delay_days": 30}])
