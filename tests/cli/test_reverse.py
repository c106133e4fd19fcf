import json
from pathlib import Path

import pytest

from tests.analysis.test_stress import fitted


def test_the_written_scenario_gives_the_loss_back(tailwatch):
    Path("model.json").write_text(fitted().model_dump_json())
    Path("book.csv").write_text("sector,exposure,count\nbuilding,500,inf\n")
    given = "book.csv --model model.json --horizon 2"
    found = tailwatch(f"reverse {given} --loss 40 --save-scenario path.json --out r.xlsx")
    assert found.stdout.startswith("The most likely macro path that costs book 40")
    again = tailwatch(f"stress {given} --scenario path.json --draws 8000 --levels 0.9 --json")
    loss = json.loads(again.stdout)["scenarios"][-1]
    assert loss["expected_loss_se"] < 0.1
    assert loss["expected_loss"] == pytest.approx(40, abs=4 * loss["expected_loss_se"])


def test_the_hurdle_comes_from_the_capital_file(tailwatch):
    Path("capital.csv").write_text("bank,cet1,rwa\ntape,29,200\n")
    found = json.loads(tailwatch("reverse tape.csv --banks capital.csv --to-hurdle --json").stdout)
    assert found["path"]["losses"] == pytest.approx([29 - 0.045 * 200], rel=1e-4)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "--loss or --to-hurdle"),
        ("--loss -1", "greater than 0"),
        ("--loss nan", "amount"),
        ("--loss 9 --save-scenario path.json", "no economy"),
        ("--loss 9 --out tape.csv", "would overwrite"),
    ],
)
def test_bad_input_is_refused(tailwatch, flags, cause):
    assert cause in tailwatch(f"reverse tape.csv {flags}", 2).stderr
