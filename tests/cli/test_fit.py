import json
import re
import sys

import pytest

from tailwatch.cli.main import main
from tailwatch.formatting import exact
from tailwatch.models.fitting import read_fitted
from tests import us_charge_offs as us
from tests.economies import economy
from tests.shared_files import shared_file

LEAST = {
    "var": {"variables": ["gdp", "rate"], "lags": 2},
    "sector-macro": {"rates": ["retail", "building"], "macro": ["gdp", "rate"], "lags": 2},
}


@pytest.fixture
def fit(tmp_path, monkeypatch, capsys):
    series = economy(80)
    rows = zip(series["gdp"].periods, *(each.values for each in series.values()), strict=True)
    lines = [["period", *series], *rows]
    (tmp_path / "data.csv").write_text("\n".join(",".join(map(str, line)) for line in lines))
    monkeypatch.chdir(tmp_path)

    def run(kind, spec, *flags, files=("data.csv",)):
        (tmp_path / "spec.json").write_text(json.dumps(spec))
        arguments = ["tailwatch", "fit", kind, *map(str, files), "--spec", "spec.json", *flags]
        monkeypatch.setattr(sys, "argv", arguments)
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize("kind", LEAST)
def test_the_least_spec_prints_and_saves_a_model(fit, kind):
    code, out, _ = fit(kind, LEAST[kind], "--json", "--out", "model.json")
    printed = json.loads(out)
    assert (code, printed["kind"], printed["observations"]) == (0, kind, 78)
    assert {"converged", "log_likelihood", "coefficients", "format_version"} <= printed.keys()
    assert read_fitted("model.json").model_dump(mode="json") == printed
    shown = fit(kind, LEAST[kind])[1]
    estimate = exact(printed.get("macro", printed)["coefficients"]["gdp:rate.l2"]["estimate"], 4)
    assert re.search(rf"gdp +rate, lag 2 +{estimate} ", shown)
    assert "After a shock" not in shown


def test_a_search_writes_a_spec_that_can_be_backtested(fit, tmp_path):
    code, out, _ = fit("sector-macro", LEAST["sector-macro"], "--search", "--out", "best.json")
    assert (code, "No change" in out) == (0, True)
    best = json.loads((tmp_path / "best.json").read_text())
    code, out, _ = fit("sector-macro", best, "--backtest", "2022Q4", "--horizon", "4")
    assert (code, "Totals from 2023Q1 to 2023Q4" in out) == (0, True)


def test_several_files_and_a_question_about_the_basis(fit):
    files = [shared_file(name) for name in us.FILES]
    code, out, err = fit("sector-macro", us.YARDSTICK | {"basis": {}}, files=files)
    assert (code, out) == (2, "")
    assert "set rates.0.basis.over to one of: period, annualised" in err
    assert fit("sector-macro", us.YARDSTICK, "--json", files=files)[0] == 0


@pytest.mark.parametrize(
    ("kind", "flags", "message"),
    [
        ("vra", [], 'did you mean "var"'),
        ("sector-macro", [], 'spec.json: unknown key "variables"'),
        ("var", ["--search"], "does not apply"),
        ("var", ["--horizon", "4"], "goes with"),
        ("var", ["--out", "spec.json"], "overwrite an input"),
    ],
)
def test_bad_input_exits_2(fit, kind, flags, message):
    code, out, err = fit(kind, LEAST["var"], *flags)
    assert (code, out) == (2, "")
    assert message in err
