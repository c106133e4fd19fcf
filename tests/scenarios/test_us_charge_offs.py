"""Nine-quarter losses in per cent of a constant balance, against a separate implementation.

Its figures, in METHODS.md of the shared material, are simulated and given to one decimal: hence
0.05 for rounding, and as much again for its noise.
"""

import pytest

from tailwatch.models import sector_macro
from tailwatch.models.sector_macro import BacktestSpec, SearchSpec
from tailwatch.scenarios import GivenPath, Scenario, resolve
from tests import us_charge_offs as us
from tests.economies import codes

TOLERANCE = 0.1
TO_2007 = BacktestSpec(last="2007Q4", horizon=9)


def severely_adverse(model):
    scenario = Scenario(path=GivenPath.of(us.supervisory("Severely_Adverse")), lgd=0.5)
    shown = resolve(model, scenario, 9)
    return shown, [100 * each.cumulative[-1] for each in shown.sectors.values()]


def test_the_backtest_of_2008():
    result = sector_macro.backtest(us.yardstick(), us.series(), TO_2007)
    totals = [each.total for each in result.sectors.values()]
    assert [100 * t.predicted for t in totals] == pytest.approx(
        [3.9, 3.1, 1.3, 16.0], abs=TOLERANCE
    )
    assert [100 * t.actual for t in totals] == pytest.approx([3.8, 4.1, 4.3, 17.7], abs=0.05)
    assert 100 * totals[2].quantiles[-1].value == pytest.approx(2.2, abs=TOLERANCE)
    assert 100 * result.mean_absolute_error == pytest.approx(1.4, abs=TOLERANCE)
    assert "outcome_above_fan" in codes(result, "mortgage")
    assert "outside_fitted_range" in codes(result, "houses")


@pytest.mark.parametrize("floor", [0.05, None])
def test_the_severely_adverse_scenario_of_2026(floor):
    model = sector_macro.fit(us.yardstick(leave_out=us.PANDEMIC, floor=floor), us.series())
    shown, losses = severely_adverse(model)
    assert losses == pytest.approx([2.9, 2.1, 0.9, 15.2], abs=TOLERANCE)
    assert shown.periods[0] == "2026Q1"
    assert {"rates_gap", "outside_fitted_range"} <= codes(shown)
    assert any("only to rows that start from their own PDs" in each for each in shown.notices)
    assert "influential_periods" not in codes(model, "business")


def test_the_pandemic_blinds_the_stress_test_and_is_pointed_out():
    model = sector_macro.fit(us.yardstick(), us.series())
    shown, losses = severely_adverse(model)
    assert losses[0] == pytest.approx(1.0, abs=TOLERANCE)
    for result in model, shown:
        warnings = {(each.code, each.subject): each for each in result.warnings}
        assert "2020Q2" in warnings["influential_periods", "business"].periods


def test_a_choice_that_extrapolates_badly_is_flagged():
    spec = us.yardstick(macro=us.CANDIDATES, last="2007Q4")
    best = sector_macro.search(spec, us.series(), SearchSpec(signs=us.SIGNS)).best
    result = sector_macro.backtest(best, us.series(), TO_2007)
    assert "outside_fitted_range" in codes(result, "spread")
    assert "outcome_below_fan" in codes(result, "business")
    assert "rate_above_fitted_range" in codes(result)
