"""The Federal Reserve's quarterly file, as a model's forecast and as a scenario."""

import numpy as np
import pytest

from tailwatch import read_series
from tailwatch.intake.table import Source
from tailwatch.models import vecm
from tailwatch.models.vecm.evaluation.forecasting import forecast
from tailwatch.models.vecm.evaluation.options import VecmForecastOptions
from tailwatch.scenarios import GivenPath, Scenario, resolve
from tailwatch.scenarios.official import official_in
from tailwatch.spec import parse
from tests.economies import codes
from tests.shared_files import shared_file

ADVERSE = "data/scenarios/2026_Final_Supervisory_Severely_Adverse_Domestic.csv"
MONTHS = {"kind": "frequency-up", "to": "monthly", "method": "repeat"}
VARIABLES = [
    {"name": "DRBLACBS", "steps": [MONTHS, {"kind": "log"}]},
    {"name": "TB3MS"},
    {"name": "CPIAUCSL", "steps": [{"kind": "log"}]},
    {"name": "UNRATE"},
]


def both_ways(variables, horizon):
    """The data ends two months into 2026Q2, far from the file's figures for that quarter."""
    series, file = {}, shared_file(ADVERSE)
    for each in variables:
        series |= read_series(shared_file(f"data/series/{each['name']}.csv")).series
    spec = parse(vecm.VecmSpec, {"variables": variables, "lags": [1, 2], "rank": 1})
    model = vecm.fit(spec, series)
    official, _ = official_in(Source(file), model)
    found = forecast(spec, series, VecmForecastOptions(**dict(official), horizon=horizon))
    path = GivenPath.of(read_series(file).series, overlap="keep-history", longer_periods="averages")
    paths = resolve(model, Scenario(path=path), horizon)
    for name, fan in found.kinds["conditional"].variables.items():
        assert paths.variables[name].fan.mean == pytest.approx(fan.mean)
    return found, paths


def test_a_quarterly_model_keeps_the_figure_of_a_quarter_that_has_begun():
    averaged = {"name": "TB3MS", "steps": [{"kind": "frequency-down", "method": "mean"}]}
    found, _ = both_ways([{"name": "DRBLACBS", "steps": [{"kind": "log"}]}, averaged], 4)
    assert found.kinds["conditional"].given["TB3MS"] == pytest.approx([0.1] * 4)


def test_a_monthly_model_makes_up_for_no_past_month():
    found, paths = both_ways(VARIABLES, 34)
    rate, jobless = (np.array(paths.variables[name].fan.mean) for name in ("TB3MS", "UNRATE"))
    assert 0 < rate.min() <= rate.max() < 3.6
    assert 4.3 < jobless[0] < 8.2
    assert (rate[1:4].mean(), jobless[1:4].mean()) == pytest.approx((0.1, 8.2))
    for each in found, paths:
        assert {"path_overtaken", "milder_as_imposed"} <= set(codes(each))
