"""A rule's path, run by models whose rate has another name, frequency or date."""

from functools import cache

import numpy as np
import pytest

from tailwatch import fit
from tailwatch.errors import InputError
from tailwatch.scenarios import resolve
from tailwatch.scenarios.policy_rate import PolicyRateScenarioSpec, rate_scenario
from tailwatch.series import Frequency, Series
from tailwatch.spec import parse
from tests.policy_rules import bank, monthly, rule

QUARTERS = {"kind": "frequency-down", "method": "mean"}
SERIES = bank(119)  # To November 2009.
LAST = SERIES["repo"].values[-1]
BILL = 3 + np.cumsum(np.random.default_rng(2).normal(0, 0.1, 240))


@cache
def fitted():
    return rule(SERIES)


def scenario_for(target, model=None, **options):
    asked = parse(PolicyRateScenarioSpec, {"horizon": 13, "draws": 500} | options)
    return rate_scenario(model or fitted(), asked, target)


def economy(series, *steps):
    variable = {"name": "rate", "source": series.name, "steps": steps}
    return fit("var", {"variables": [variable], "lags": 1}, series={series.name: series})


def test_the_rules_own_series_goes_on_and_known_months_fill_the_quarter():
    target = economy(SERIES["repo"], QUARTERS)
    scenario, paths = scenario_for(target)
    found = resolve(target, scenario)
    months = np.append(SERIES["repo"].values[-2:], paths.fan.mean)
    assert found.periods[0] == "2009Q4"
    assert found.variables["rate"].fan.mean == pytest.approx(months.reshape(-1, 3).mean(axis=1))


@pytest.mark.parametrize("kind", ["monthly", "quarterly", "daily", "ragged"])
def test_the_moves_are_added_to_another_rate_of_a_later_date(kind):
    days = np.arange(14_000, 18_262)  # To the end of 2019, like the others.
    bill, steps = {
        "monthly": (monthly("bill", BILL), [QUARTERS]),
        "ragged": (monthly("bill", [*BILL, 4.0]), [QUARTERS]),
        "quarterly": (Series("bill", Frequency.QUARTERLY, np.arange(7840, 8080), BILL), []),
        "daily": (Series("bill", Frequency.DAILY, days, 3 + np.sin(days / 99)), [QUARTERS]),
    }[kind]
    target = economy(bill, *steps, {"kind": "difference"})
    scenario, paths = scenario_for(target, series="rate", path="percentile", percentile=90)
    before = {"quarterly": 1, "daily": 92}.get(kind, 3)
    opening = BILL[-3:].mean() if kind == "ragged" else bill.values[-before:].mean()
    latest = opening if kind == "daily" else bill.values[-1]
    months = [4.0] * (kind == "ragged") + list(latest + np.array(paths.fan.at(0.9)) - LAST)
    levels = np.reshape(months[:12], (4, 3)).mean(axis=1)
    found = resolve(target, scenario)
    assert found.periods[0] == "2020Q1"
    assert found.variables["rate"].fan.mean == pytest.approx(np.diff(levels, prepend=opening))


def test_a_quarterly_rule_drives_a_monthly_model():
    target = economy(monthly("bill", BILL))
    quarterly = rule(SERIES, formula="~ 1", frequency="quarterly")
    scenario, paths = scenario_for(target, quarterly, series="bill", horizon=4)
    moves = np.array(paths.fan.mean) - quarterly.rate.values["2009Q3"]
    found = resolve(target, scenario).variables["rate"].fan.mean
    assert found == pytest.approx(BILL[-1] + np.repeat(moves, 3))


def test_without_a_model_the_path_takes_the_name_and_frequency_asked_for():
    options = {"series": "bill", "frequency": "quarterly", "method": "last", "path": "median"}
    scenario, paths = scenario_for(None, **options)
    (column,) = scenario.path.series
    assert (column.name, next(iter(column.values))) == ("bill", "2009Q4")
    assert list(column.values.values()) == paths.fan.at(0.5)[::3]


@pytest.mark.parametrize(
    ("unit", "options", "cause"),
    [
        (None, {}, 'no series "repo"'),
        (None, {"series": "bill", "join": "levels"}, "path ends in 2010-12"),
        (None, {"series": "bill", "horizon": 2}, "fixes nothing"),
        (None, {"series": "bill", "percentile": 90}, "percentile"),
        ("fraction", {"series": "bill"}, 'is in "fraction"'),
    ],
)
def test_a_path_that_the_model_cannot_run_is_refused(unit, options, cause):
    with pytest.raises(InputError, match=cause):
        scenario_for(economy(monthly("bill", BILL, unit=unit), QUARTERS), **options)
