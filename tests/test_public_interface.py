import re
from pathlib import Path

import polars as pl
import pytest

import tailwatch
from tests import economies
from tests.shared_files import ROOT

MANUAL = (ROOT / "docs/python.md").read_text()


def test_every_public_name_exists_and_is_in_the_manual():
    for name in set(tailwatch.__all__) - {"__version__"}:
        assert getattr(tailwatch, name).__name__ == name
        assert f"`{name}`" in MANUAL


def test_the_manuals_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tape.csv").write_text("sector,exposure,pd,count\nretail,90,0.02,300\nbuilding,40,0.03,90")
    Path("economy.csv").write_text(economies.as_csv(economies.economy()))
    names = {}
    exec(re.search(r"```python(.*?)```", MANUAL, re.DOTALL)[1], names)
    assert names["test"].scenarios[1].difference.expected_loss.value > 0
    Path("model.json").write_text(names["model"].model_dump_json())
    assert tailwatch.read_model("model.json") == names["model"]
    assert len(repr(names["test"])) < 5000 < len(names["test"].model_dump_json())

    book, model = names["book"], names["model"]
    for mistake, advice in [
        (lambda: tailwatch.simulate("tape.csv"), "read_portfolio"),
        (lambda: tailwatch.simulate(book, "model.json"), "read_model"),
        (lambda: tailwatch.stress_test(book, "model.json", [{}]), "read_model"),
        (lambda: tailwatch.stress_test(book, model, ["slump.csv"]), "read_scenario"),
        (lambda: tailwatch.stress_test(book, model, names["slump"]), "must be a list"),
        (lambda: tailwatch.fit("sector-macro", names["spec"], series="economy.csv"), "read_series"),
    ]:
        with pytest.raises(tailwatch.InputError, match=advice):
            mistake()


def test_a_history_and_a_path_can_be_frames():
    counts = pl.DataFrame({"year": [2001, 2002, 2003], "firms": 1000, "failed": [10, 20, 30]})
    spec = {"formula": "failed ~ 1", "period": "year", "trials": "firms", "link": "logit"}
    model = tailwatch.fit("hazard", spec | {"variance": "none"}, history=counts)
    # With no effects the estimate is the log odds of the pooled rate, 2%.
    assert model.coefficients["Intercept"].estimate == pytest.approx(-3.891820, abs=1e-6)
    path = tailwatch.read_scenario(pl.DataFrame({"period": ["2025Q1", "2025Q2"], "gdp": [-1, -2]}))
    assert path.path.series[0].values == {"2025Q1": -1, "2025Q2": -2}


def test_links_in_the_docs_lead_to_pages_and_headings():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for file, heading in re.findall(r"\]\(([\w/-]+\.md)?(?:#([\w-]+))?\)", page.read_text()):
            titles = re.findall(r"^#+ (.*)", (page.parent / (file or page.name)).read_text(), re.M)
            anchors = {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in titles}
            assert heading in {"", *anchors}, (page.name, file, heading)
