"""Models, scenarios and stress tests through REST, on a generated economy."""

import io
import json

import openpyxl
import pytest

from tailwatch import read_portfolio, stress_test
from tailwatch.models.fitting import parse_fitted
from tests import economies
from tests.service import answer, ended, problem, send_file, upload

SPEC = {
    "kind": "sector-macro",
    "rates": ["retail", "building"],
    "macro": ["gdp", "rate"],
    "lags": 2,
}
BOOK = "bank,sector,exposure,count\nNorth,retail,100,inf\n=South,building,50,inf\n"
SLUMP = {"name": "<b>Slump", "shocks": [{"variable": "gdp", "values": [-3, -3]}]}


@pytest.fixture
def library(client):
    return answer(send_file(client, "/series", economies.as_csv(economies.economy())), 201)[
        "series"
    ]


@pytest.fixture
def model(client, library):
    return ended(client, "/models", {"name": "Economy", "spec": SPEC})


def test_a_stress_test_gives_the_librarys_figures_and_keeps_its_inputs(
    client, model, library, tmp_path
):
    slump = answer(client.post("/scenarios", json=SLUMP), 201)
    ids = {"portfolio_id": upload(client, BOOK)["id"], "model_id": model["id"]}
    test = ended(
        client, "/stress-tests", {**ids, "scenario_ids": [None, slump["id"]], "draws": 2000}
    )
    (tmp_path / "book.csv").write_text(BOOK)
    fitted = parse_fitted(client.get(f"/models/{model['id']}/export").content)
    direct = stress_test(read_portfolio(tmp_path / "book.csv"), fitted, [{}, SLUMP], draws=2000)
    assert test["result"]["scenarios"] == direct.model_dump(mode="json")["scenarios"]
    assert test["result"]["model"] == direct.model.model_dump()

    for used in (
        f"/models/{model['id']}",
        f"/portfolios/{ids['portfolio_id']}",
        f"/series/{library['gdp']}",
    ):
        problem(client.delete(used), 409)
    assert client.delete(f"/scenarios/{slump['id']}").status_code == 204
    path = f"/stress-tests/{test['id']}"
    report = answer(client.get(f"{path}/report", params={"bank": "=South", "scale": "percent"}))
    losses, _, tails, *_ = report["sections"]
    south = direct.scenarios[1].banks["=South"]
    assert losses["table"]["rows"][1][1]["value"] == pytest.approx(100 * south.expected_loss / 50)
    assert [each["name"] for each in tails["chart"]["data"]] == ["Baseline", "&lt;b&gt;Slump"]
    assert tails["chart"]["data"][1]["line"]["color"] == slump["colour"]
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{path}/export").content))
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert "=South" in {cell.value for cell in cells}
    assert all(cell.data_type != "f" for cell in cells)
    assert (
        client.delete(path).status_code
        == client.delete(f"/models/{model['id']}").status_code
        == 204
    )


def test_a_models_report_checks_and_export(client, model):
    path = f"/models/{model['id']}"
    whole, first = (answer(client.get(f"{path}/report", params=p)) for p in ({}, {"part": ""}))
    assert "Impulse responses" in whole["parts"]
    assert len(first["sections"]) < len(whole["sections"])
    assert "did you mean" in problem(client.get(f"{path}/report?part=Fitt"))["detail"]
    assert (
        len(
            openpyxl.load_workbook(
                io.BytesIO(client.get(f"{path}/export?format=xlsx").content)
            ).sheetnames
        )
        > 10
    )

    for procedure, options in (("backtest", {"last": "2019Q4"}), ("search", {"lags": [0, 1]})):
        check = ended(client, f"{path}/checks", {"procedure": procedure, "options": options})
        assert answer(client.get(f"{path}/checks/{check['id']}/report"))["sections"]
    # The generating equation of "building" has gdp alone, in the same quarter.
    assert {"variable": "gdp", "lags": [0], "sign": None} in check["result"]["best"]["rates"][1][
        "regressors"
    ]
    problem(client.post(f"{path}/checks", json={"procedure": "backtest", "options": {"lats": 1}}))

    copy = answer(
        send_file(client, "/models/import", client.get(f"{path}/export").content, "m.json"), 201
    )
    assert (copy["status"], copy["content"]) == ("succeeded", model["content"])
    problem(client.post(f"/models/{copy['id']}/checks", json={"procedure": "search"}), 409)
    assert (
        "fit it first" in problem(send_file(client, "/models/import", json.dumps(SPEC)))["detail"]
    )


def test_a_path_of_a_derived_series_source_goes_through_its_recipe(client, library):
    recipe = {"source": "rate", "steps": [{"kind": "difference"}]}
    answer(client.post("/series/derived", json={"name": "rise", "recipe": recipe}), 201)
    var = ended(
        client,
        "/models",
        {"name": "VAR", "spec": {"kind": "var", "variables": ["gdp", "rise"], "lags": 1}},
    )
    path = "period,rate\n2025Q1,4\n2025Q2,7\n"
    scenario = answer(send_file(client, "/scenarios/from-file", path, "Dear money.csv"), 201)
    assert scenario["name"] == "Dear money"
    shown = answer(
        client.post(
            "/scenarios/preview", json={"model_id": var["id"], "scenario": scenario["content"]}
        )
    )
    last = economies.economy()["rate"].values[-1]
    assert shown["paths"]["variables"]["rise"]["fan"]["mean"][:2] == pytest.approx([4 - last, 3])
    assert any('"gdp"' in warning for warning in shown["report"]["warnings"])
    assert answer(client.get(f"/models/{var['id']}/report"))["parts"][0] == "Forecast"


def test_scenarios_have_versions_that_keep_their_colour_and_can_be_compared(client, model):
    first, second = (answer(client.post("/scenarios", json=SLUMP), 201) for _ in range(2))
    assert (second["version"], second["colour"]) == (2, first["colour"])
    assert [each["id"] for each in answer(client.get("/scenarios"))["items"]] == [second["id"]]
    exported = client.get(f"/scenarios/{first['id']}/export").content
    assert (
        answer(send_file(client, "/scenarios/read", exported, "s.json"))["content"]
        == first["content"]
    )
    body = {"portfolio_id": upload(client, BOOK)["id"], "model_id": model["id"], "draws": 500}
    test = ended(client, "/stress-tests", body | {"scenario_ids": [first["id"], second["id"]]})
    assert [each["scenario"] for each in test["result"]["scenarios"]] == [
        "<b>Slump, version 1",
        "<b>Slump, version 2",
    ]
    assert len({each["colour"] for each in test["scenarios"]}) == 2


def test_the_presets_ask_what_the_units_do_not_say(client, model):
    asked = problem(client.post("/scenarios/presets", json={"model_id": model["id"]}))
    assert asked["problems"][0]["option"] == "growth_in"
    assert answer(client.get("/scenarios"))["items"] == []
    units = {"growth_in": "percent", "growth_over": "period", "rate_in": "percent"}
    saved = answer(client.post("/scenarios/presets", json={"model_id": model["id"], **units}), 201)
    assert len({each["colour"] for each in saved}) == 6


def test_a_faulty_fit_is_refused_or_fails_with_its_cause(client, library):
    misspelt = {"name": "M", "spec": SPEC | {"macro": ["gpd"]}}
    assert 'did you mean "gdp"' in problem(client.post("/models", json=misspelt))["detail"]
    assert answer(client.get("/models"))["total"] == 0
    failed = ended(client, "/models", {"name": "M", "spec": SPEC | {"first": "2024Q3"}})
    assert (failed["status"], failed["error"]["status"]) == ("failed", 422)
    body = {"portfolio_id": upload(client, BOOK)["id"], "model_id": failed["id"]}
    assert "has not been fitted" in problem(client.post("/stress-tests", json=body), 409)["detail"]
