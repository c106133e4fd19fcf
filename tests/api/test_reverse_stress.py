"""Reverse stress tests through REST."""

import io

import openpyxl
import pytest

from tests.analysis.test_stress import fitted
from tests.service import answer, ended, problem, send_file, upload

BOOK = "bank,sector,exposure,count\nNorth,retail,1000,inf\n=South,building,500,inf\n"
QUICK = {"draws": 4000, "levels": [0.9]}


def test_a_saved_path_takes_the_bank_to_its_hurdle(client):
    model = answer(send_file(client, "/models/import", fitted().model_dump_json(), "m.json"), 201)
    answer(client.post("/banks", json=[{"bank": "=South", "cet1": 120, "rwa": 1000}]), 201)
    tape = upload(client, BOOK)
    asked = {"portfolio_ids": [tape["id"]], "model_id": model["id"], "horizon": 3, **QUICK}
    route = f"/exercises/{ended(client, '/exercises', asked)['id']}/reverse-stress"
    found = ended(client, route, {"bank": "=south", "target": "hurdle"})
    assert found["result"]["path"]["needed"] == pytest.approx(120 - 45)

    own = f"{route}/{found['id']}"
    saved = answer(client.post(f"{own}/scenario", json={}), 201)
    assert saved["name"] == "Reverse: =South at its hurdle"
    again = ended(client, "/exercises", asked | {"scenario_ids": [saved["id"]], "seed": 5})
    low = again["result"]["scenarios"][0]["banks"]["=South"]["capital"]["lowest_expected_ratio"]
    assert low["se"] < 0.0005
    assert low["value"] == pytest.approx(0.045, abs=4 * low["se"])

    assert answer(client.get(f"{own}/report"))["key_figures"][-1]["note"].startswith("Agrees")
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{own}/export").content))
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row)
    assert tape["file_sha256"] in str(list(book["About"].values))
    problem(client.get(f"/exercises/{again['id']}/reverse-stress/{found['id']}"), 404)
    assert client.delete(own).status_code == 204
    assert answer(client.get(route))["items"] == []
    answer(client.get(f"/scenarios/{saved['id']}"))


def test_bad_questions_are_refused_and_the_answers_go_with_their_exercise(client, new_client):
    asked = {"portfolio_ids": [upload(client, name="North")["id"]], **QUICK}
    exercise = f"/exercises/{ended(client, '/exercises', asked)['id']}"
    route = f"{exercise}/reverse-stress"
    for body, cause in ({}, "give an amount"), ({"bank": "Nort", "amount": 9}, '"North"'):
        assert cause in problem(client.post(route, json=body))["detail"]
    problem(new_client("viewer").post(route, json={"amount": 9}), 403)
    problem(new_client(workspace="other").get(route), 404)
    failed, found = ended(client, route, {"target": "hurdle"}), ended(client, route, {"amount": 9})
    assert "no capital" in failed["error"]["detail"]
    problem(client.get(f"{route}/{failed['id']}/report"), 409)
    refusal = problem(client.post(f"{route}/{found['id']}/scenario", json={}), 409)
    assert "no economy" in refusal["detail"]
    assert [each["id"] for each in answer(client.get(route))["items"]] == [
        found["id"],
        failed["id"],
    ]
    assert client.delete(exercise).status_code == 204
    problem(client.get(f"/jobs/{found['id']}"), 404)
