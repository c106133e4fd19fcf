from dataclasses import replace

import numpy as np
import pytest

from tailwatch import InputError, read_series
from tailwatch.models import sector_macro, var
from tailwatch.scenarios import (
    GivenPath,
    PresetSpec,
    Scenario,
    resolve,
    scenario_law,
    scenario_laws,
    standard_scenarios,
)
from tailwatch.spec import parse
from tests import us_charge_offs as us
from tests.economies import LAST, codes, economy, quarterly
from tests.shared_files import shared_file

SERIES = economy()
SERIES["prices"] = quarterly("prices", 100 * np.exp(np.cumsum(SERIES["gdp"].values) / 100))
PRICES, GDP, RATE = (SERIES[name].values for name in ("prices", "gdp", "rate"))
CHANGE = {"name": "change", "source": "rate", "steps": [{"kind": "difference"}]}


def fit_var(variables, series=SERIES, **more):
    return var.fit(parse(var.VarSpec, {"variables": variables, "lags": 2} | more), series)


def growth(**step):
    return {"name": "growth", "source": "prices", "steps": [{"kind": "growth", **step}]}


def path(first=LAST + 1, options=None, **columns):
    series = {n: quarterly(n, values, first + len(values) - 1) for n, values in columns.items()}
    return GivenPath.of(series, **(options or {}))


def fixed(shown, name):
    return [each and each.value for each in shown.variables[name].fixed]


@pytest.fixture(scope="module")
def model():
    spec = {"rates": ["retail", "building"], "macro": ["gdp", "rate"], "lags": 2}
    return sector_macro.fit(parse(sector_macro.SectorMacroSpec, spec), SERIES)


@pytest.fixture(scope="module")
def transformed():
    return fit_var([growth(over="yearly", method="log"), CHANGE])


def test_levels_deviations_and_changes(model):
    shocks = [
        {"variable": "gdp", "values": [-1, -2], "given_as": "deviation"},
        {"variable": "rate", "values": [1, None, 1, 9], "given_as": "change"},
    ]
    shown = resolve(model, Scenario(shocks=shocks), 3)
    baseline = var.forecast(model.macro, 3).variables["gdp"].mean
    assert fixed(shown, "gdp") == pytest.approx([baseline[0] - 1, baseline[1] - 2, None])
    assert fixed(shown, "rate") == pytest.approx([RATE[-1] + 1, None, RATE[-1] + 1])
    assert "beyond_horizon" in codes(shown, "rate")
    over_path = resolve(model, Scenario(path=path(gdp=[1, 1, 1]), shocks=shocks[:1]), 3)
    assert fixed(over_path, "gdp") == pytest.approx([0, -1, 1])


def test_a_path_of_levels_is_spliced_and_transformed(transformed):
    levels = PRICES[-1] * np.array([0.99, 0.97, 0.96, 0.95, 0.94])
    given = path(**{"Prices (Level)": levels, "rate": [2, 3, 3, 2, 2]})
    scenario = parse(Scenario, Scenario(path=given).model_dump_json())
    shown = resolve(transformed, scenario, 6)
    yearly = 100 * np.log(levels / [*PRICES[-4:], levels[0]])
    assert fixed(shown, "growth") == pytest.approx([*yearly, None])
    assert fixed(shown, "change") == pytest.approx([2 - RATE[-1], 1, 0, -1, 0, None])
    assert "incomplete_path" in codes(shown)
    assert "path_jump" not in codes(shown)
    assert "path_jump" in codes(resolve(transformed, Scenario(path=path(prices=levels * 2)), 4))


def test_columns_can_be_mapped_and_a_missing_one_is_reported(transformed):
    with pytest.raises(InputError) as asked:
        resolve(transformed, Scenario(path=path(repo=[2, 3])), 2)
    assert [(p.option, p.choices) for p in asked.value.problems][1] == (
        "path.columns.rate",
        ("repo",),
    )
    for key, expected in ("rate", [2 - RATE[-1], 1]), ("change", [2, 3]):
        given = path(repo=[2, 3], options={"columns": {key: "repo"}})
        shown = resolve(transformed, Scenario(path=given), 2)
        assert fixed(shown, "change") == pytest.approx(expected)
        assert fixed(shown, "growth") == [None, None]
        assert "missing_variable" in codes(shown, "growth")
    with pytest.raises(InputError, match="after its steps"):
        resolve(transformed, Scenario(path=path(change=[2, 3])), 2)


def test_a_gap_before_the_path(model, transformed):
    move = 4 - RATE[-1]
    for options, first, expected in (
        ({}, "2025Q3", move),
        ({"gap": "interpolate"}, "2025Q3", move / 3),
        ({"dates": "shift"}, "2025Q1", move),
    ):
        shown = resolve(transformed, Scenario(path=path(LAST + 3, options, rate=[4, 5])), 2)
        assert shown.periods[0] == first
        assert fixed(shown, "change") == pytest.approx([expected, 1])
        assert ("path_gap" in codes(shown)) == (first == "2025Q3")
    late = Scenario(path=path(LAST + 3, rate=[4, 5]))
    baseline, law = scenario_laws(model, [Scenario(), late], 2)
    assert baseline.periods == law.periods == ("2025Q3", "2025Q4")
    assert baseline.sectors.world.dimension == law.sectors.world.dimension
    assert {"history_gap", "rates_gap"} <= codes(law)
    with pytest.raises(InputError, match="begin at different dates"):
        scenario_laws(model, [late, Scenario(path=path(rate=[4]))], 2)


def test_a_path_that_overlaps_the_history(transformed):
    def shown(**options):
        return resolve(transformed, Scenario(path=path(LAST, options, rate=[4, 5, 7])), 2)

    with pytest.raises(InputError) as asked:
        shown()
    assert asked.value.problems[0].option == "path.overlap"
    assert fixed(shown(overlap="keep-history"), "change") == pytest.approx([5 - RATE[-1], 2])
    replaced = shown(overlap="replace-history")
    assert fixed(replaced, "change") == pytest.approx([4 - RATE[-2], 1])
    assert "history_set_aside" in codes(replaced)


def test_a_supervisory_file_continues_series_from_fred():
    series = {
        name: read_series(shared_file(f"data/series/{name}.csv")).series[name]
        for name in ("UNRATE", "GDPC1")
    }
    series = {
        "UNRATE": series["UNRATE"].between(last="2025-12"),
        "GDPC1": series["GDPC1"].between(last="2025Q4"),
    }
    steps = [{"kind": "frequency-down", "method": "mean"}, {"kind": "difference"}]
    variables = [
        {"name": "jobless", "source": "UNRATE", "steps": steps},
        {"name": "output", "source": "GDPC1", "steps": [{"kind": "growth", "over": "annualised"}]},
    ]
    scenario = Scenario(path=GivenPath.of(us.supervisory("Severely_Adverse")))
    shown = resolve(fit_var(variables, series), scenario, 2)
    assert fixed(shown, "output") == [-5.4, -4.9]
    # October 2025 is blank, so the last whole quarter is the third.
    latest = series["UNRATE"].between("2025-07", "2025-09").values.mean()
    assert fixed(shown, "jobless") == pytest.approx([5.9 - latest, 7.2 - 5.9])
    assert "path_gap" in codes(shown, "jobless")


def test_an_exogenous_variable_can_be_shocked():
    model = fit_var(["gdp"], exogenous=["rate"])
    shock = {"variable": "rate", "values": [2], "given_as": "deviation"}
    gdp = resolve(model, Scenario(shocks=[shock]), 1).variables["gdp"]
    assert gdp.fan.mean[0] - gdp.baseline[0] == pytest.approx(
        2 * model.coefficients["gdp:rate"].estimate
    )


def test_worst_moves_and_replays(model, transformed):
    moves = [
        {"variable": "gdp", "repeat": "values"},
        {"variable": "rate", "periods": 3, "direction": "up"},
    ]
    shown = resolve(model, Scenario(worst_moves=moves), 3)
    assert fixed(shown, "gdp") == [GDP.min(), None, None]
    assert fixed(shown, "rate")[2] == pytest.approx(RATE[-1] + (RATE[3:] - RATE[:-3]).max())
    replay = Scenario(replay={"first": "2008Q3", "last": "2009Q2"})
    episode = SERIES["rate"].between("2008Q2", "2009Q2").values
    assert fixed(resolve(transformed, replay, 4), "change") == pytest.approx(np.diff(episode))
    assert fixed(resolve(model, replay, 4), "rate") == pytest.approx(
        RATE[-1] + episode[1:] - episode[0]
    )


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ({}, [-2.5] * 4),
        ({"result_in": "fraction"}, [-0.025] * 4),
        ({"over": "annualised"}, [100 * (0.975**4 - 1)] * 4),
        ({"over": "annualised", "method": "log"}, [-10] * 4),
        ({"over": "yearly"}, 100 * (PRICES[-1] * 0.975 ** np.arange(1, 5) / PRICES[-4:] - 1)),
    ],
)
def test_presets_take_the_basis_of_the_growth_rate(step, expected):
    model = fit_var([growth(**step), "rate"])
    six = standard_scenarios(model, PresetSpec(growth="growth", rate_in="percent"))
    assert len({each.name for each in six}) == 6
    moderate, extreme = resolve(model, six[2], 5), resolve(model, six[5], 5)
    assert fixed(moderate, "growth") == pytest.approx([expected[0], *[None] * 4])
    assert fixed(extreme, "growth") == pytest.approx([*expected, None])
    assert fixed(extreme, "rate") == pytest.approx([RATE[-1] + 1.5] * 4 + [None])


def test_presets_ask_what_they_cannot_tell_and_know_the_supervisory_files(model):
    with pytest.raises(InputError) as asked:
        standard_scenarios(model)
    assert asked.value.problems[0].option == "growth_in"
    change = CHANGE | {"source": "3-month Treasury rate"}
    both = standard_scenarios(fit_var(["Real GDP growth", change], us.series()))[-1]
    assert both.shocks[0].values == pytest.approx([100 * (0.975**4 - 1)] * 4)
    assert both.shocks[1].values == (1.5, 0, 0, 0)


def test_lgd_by_scenario_and_sector(model):
    assert scenario_law(model, Scenario(lgd=0.6), 1).lgd == {"retail": 0.6, "building": 0.6}
    assert scenario_law(model, Scenario(lgd={"retail": 0.3}), 1).lgd == {"retail": 0.3}


def test_a_path_in_another_unit_is_refused():
    model = fit_var(["gdp", "rate"], SERIES | {"rate": replace(SERIES["rate"], unit="per cent")})
    given = GivenPath.of({"rate": quarterly("rate", [0.03], LAST + 1, unit="fraction")})
    with pytest.raises(InputError, match="Convert the path first"):
        resolve(model, Scenario(path=given), 1)


@pytest.mark.parametrize(
    ("scenario", "horizon", "message"),
    [
        ({"shocks": [{"variable": "gpd", "values": [1]}]}, 4, 'did you mean "gdp"'),
        ({"shocks": [{"variable": "gdp", "values": [1]}] * 2}, 4, "shocked twice in 2025Q1"),
        (
            {"shocks": [{"variable": "gdp", "values": [1], "first": "2024Q4"}]},
            4,
            "before the start",
        ),
        ({"shocks": [{"variable": "gdp", "values": [1e200]}]}, 4, "far too large"),
        ({"replay": {"first": "1950Q1", "last": "1951Q1"}}, 4, "no data from 1950Q1"),
        ({"worst_moves": [{"variable": "gdp", "within": "1950Q1"}]}, 4, "no run of"),
        ({"lgd": {"retial": 0.4}}, 4, 'did you mean "retail"'),
        ({"lgd": 45}, 4, "less than or equal to 1"),
        ({}, 0, "horizon must be from 1"),
    ],
)
def test_bad_input_names_its_cause(model, scenario, horizon, message):
    with pytest.raises(InputError, match=message):
        resolve(model, parse(Scenario, scenario), horizon)
