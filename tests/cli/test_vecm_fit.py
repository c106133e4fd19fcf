import json
import shutil
from pathlib import Path

import pytest

from tests.shared_files import shared_file


def test_the_least_spec_and_a_restriction(tailwatch):
    r = json.loads(shared_file("reference/expected.json").read_text())["vecm"]
    shutil.copy(shared_file("reference/canada.csv"), ".")
    spec = {"variables": r["variables"], "lags": [1, 2], "rank": 1}
    Path("spec.json").write_text(json.dumps(spec))
    command = "fit vecm canada.csv --spec spec.json"
    model = json.loads(tailwatch(f"{command} --json").stdout)
    assert (model["kind"], model["observations"], model["converged"]) == ("vecm", 81, True)
    assert model["beta"] == pytest.approx(r["beta"])
    assert model["trace_p"][0] < 0.001 < 0.05 < model["trace_p"][1]
    assert model["coefficients"]["rw:relation1"]["estimate"] == pytest.approx(r["alpha"][2])
    printed = tailwatch(command)
    assert "Trace test" in printed.stdout
    assert "cannot drive a portfolio" in printed.stderr
    for option in "exclude=rw", 'exclude=["rw"]', "beta.rw=2":
        tested = tailwatch(f"{command} --procedure restrictions --with {option} --json")
        statistic = json.loads(tested.stdout)["test"]["statistic"]
        assert statistic == pytest.approx(r["lr_beta_is_zero"][2])
