"""A scenario's numbers must mean the same in the model as they did where they were written."""

import numpy as np
import pytest

from tailwatch import InputError, fit, read_series
from tailwatch.scenarios import GivenPath, Scenario, resolve, standard_scenarios
from tests import economies
from tests.economies import quarterly
from tests.shared_files import shared_file


def var_of(gdp_steps, rate_steps):
    economy = economies.economy()
    level = 100 * np.exp(np.cumsum(economy["gdp"].values) / 100)
    series = {
        "GDPC1": quarterly("GDPC1", level),
        "rate": quarterly("rate", economy["rate"].values, unit="per cent"),
    }
    variables = [
        {"name": "gdp", "source": "GDPC1", "steps": gdp_steps},
        {"name": "rate", "steps": rate_steps},
    ]
    return fit("var", {"variables": variables, "lags": 1}, series=series)


def test_presets_for_a_change_are_refused_by_a_model_of_the_level():
    of_changes, of_levels = (
        var_of([{"kind": "growth"}], steps) for steps in ([{"kind": "difference"}], [])
    )
    gdp_shock, rate_shock, *_ = standard_scenarios(of_changes)
    assert resolve(of_levels, gdp_shock).variables["gdp"].fan.mean[0] == pytest.approx(-2.5)
    with pytest.raises(InputError, match="written for another basis"):
        resolve(of_levels, rate_shock)


@pytest.mark.parametrize(
    ("column", "options"),
    [("Real GDP growth", {}), ("g", {"columns": {"GDPC1": "g"}, "annualised_growth": ["g"]})],
)
def test_annualised_growth_continues_a_level_under_any_transformation(column, options):
    growth = quarterly(column, [100 * (0.98**4 - 1), 0.0], last=economies.LAST + 2)
    scenario = Scenario(path=GivenPath.of({column: growth}, **options))
    paths = resolve(var_of([{"kind": "growth"}], []), scenario)
    assert paths.variables["gdp"].fan.mean[:2] == pytest.approx([-2, 0])


def test_months_without_a_row_are_asked_about_and_can_count_as_zero():
    counts = read_series(shared_file("data/series/flanders_bankruptcies.csv")).series[
        "bankruptcies.P"
    ]
    series = economies.economy() | {
        counts.name: counts,
        "firms": quarterly("firms", [1000] * 100, last=economies.LAST + 8),
    }
    sector = {
        "name": "education",
        "source": counts.name,
        "firms": "firms",
        "steps": [{"kind": "frequency-down", "method": "sum"}],
    }
    spec = {"rates": [sector], "macro": ["gdp"], "lags": 1}
    with pytest.raises(InputError) as question:
        fit("sector-macro", spec, series=series)
    assert question.value.problems[0].option == "rates.0.missing"
    model = fit("sector-macro", spec | {"rates": [sector | {"missing": "zero"}]}, series=series)
    rates = model.sectors["education"].rates.to_series().values
    # Every bankruptcy is counted, but for those of an unfinished last quarter.
    assert 1000 * rates.sum() == pytest.approx(np.nansum(counts.values), rel=0.02)
