import json
import math
from pathlib import Path

import pytest

from tailwatch.demo.credit_cycle import RATE, SPEC
from tests.credit_forecasts import SERIES, run, vintage
from tests.economies import as_csv
from tests.shared_files import shared_file

FIT = "fit vecm cycle.csv --spec spec.json --procedure"


@pytest.fixture
def cycle(tailwatch):
    Path("cycle.csv").write_text(as_csv(SERIES))
    Path("spec.json").write_text(SPEC.model_dump_json())
    return tailwatch


def test_an_evaluation_takes_its_vintages_from_a_file(cycle):
    Path("bank.csv").write_text("published,year,repo\n2023-12-20,2024,3\n2023-12-20,2025,2")
    Path("spec.json").write_text(SPEC.model_dump_json().replace(RATE, "bill"))
    Path("cycle.csv").write_text(as_csv(SERIES).replace(RATE, "bill"))
    line = f"{FIT} evaluation --official bank.csv --horizon 6"
    assert 'continues "bill"' in cycle(line, 2).stderr
    found = json.loads(cycle(f"{line} --with columns.bill=repo --json").stdout)
    official = [vintage("2023-12-20", **{RATE: {"2024": 3, "2025": 2}})]
    expected = run("evaluation", horizon=6, official=official).horizons[5].rmse
    assert found["horizons"][5]["rmse"] == pytest.approx(expected)
    assert "goes with" in cycle(f"{FIT} lags --official bank.csv", 2).stderr


def test_the_search_writes_a_spec_that_can_be_fitted(cycle):
    shown = cycle(f"{FIT} lags --with longest=2 --horizon 3 --out best.json")
    assert "flatters" in shown.stderr
    assert "Best lags" in shown.stdout
    fitted = json.loads(cycle("fit vecm cycle.csv --spec best.json --json").stdout)
    assert fitted["spec"]["lags"] == json.loads(Path("best.json").read_text())["lags"]


def test_the_federal_reserves_scenario_is_matched_by_name(tailwatch):
    down, log = {"kind": "frequency-down", "method": "mean"}, {"kind": "log"}
    steps = {"DRBLACBS": [log], "TB3MS": [down], "GDPC1": [log]}
    variables = [{"name": name, "steps": own} for name, own in steps.items()]
    Path("spec.json").write_text(json.dumps({"variables": variables, "lags": [1], "rank": 1}))
    files = " ".join(str(shared_file(f"data/series/{name}.csv")) for name in steps)
    official = shared_file("data/scenarios/2026_Final_Supervisory_Baseline_Domestic.csv")
    line = f"fit vecm {files} --spec spec.json --procedure forecast --official {official} --json"
    given = json.loads(tailwatch(line).stdout)["kinds"]["conditional"]["given"]
    # The file's 2026Q2 and Q3: a bill rate of 3.4 and 3.2, and growth of 2% a year in the second.
    assert given["TB3MS"][:2] == pytest.approx([3.4, 3.2])
    assert given["GDPC1"][1] - given["GDPC1"][0] == pytest.approx(math.log(1.02) / 4)
