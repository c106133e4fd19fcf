import json
from pathlib import Path

import pytest

from tests.policy_rules import SPEC, as_csv, bank


def test_a_rule_is_fitted_tested_and_saved_as_a_scenario_for_another_model(tailwatch):
    series = bank()
    Path("data.csv").write_text(as_csv(series | {"bill": bank(seed=1)["repo"]}))
    Path("spec.json").write_text(json.dumps(SPEC))
    Path("var.json").write_text(json.dumps({"variables": ["bill", "x"], "lags": 1}))
    fit = "fit policy-rate data.csv --spec spec.json"
    assert "Always no change" in tailwatch(f"{fit} --out rule.json").stdout
    rolled = tailwatch(f"{fit} --procedure out-of-sample --with first=2009-01 --json")
    assert len(json.loads(rolled.stdout)["forecasts"]["periods"]) == 12
    tailwatch("fit var data.csv --spec var.json --out economy.json")

    assert "2012-12" in tailwatch("scenario rule.json").stdout
    paths = "scenario rule.json --with horizon=12 --with paths.x=1;0.5"
    fan = json.loads(tailwatch(f"{paths} --json").stdout)
    assert fan["regressors"]["x"][:3] == [1, 0.5, 0.5]
    assert "set series to one of: bill" in tailwatch(f"{paths} --model economy.json", 2).stderr
    tailwatch(f"{paths} --model economy.json --with series=bill --save high.json")
    run = json.loads(tailwatch("scenario high.json --model economy.json --json").stdout)
    gap = bank(seed=1)["repo"].values[-1] - series["repo"].values[-1]
    expected = [each + gap for each in fan["fan"]["mean"]]
    assert run["variables"]["bill"]["fan"]["mean"] == pytest.approx(expected)
    assert "--with goes with" in tailwatch("scenario high.json --with seed=2", 2).stderr
