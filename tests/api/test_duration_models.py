"""A duration model, its profit and its scores through REST."""

import csv
import io

import pytest

from tailwatch.demo.durations import SPEC, TERMS, consumer_loans
from tests.service import answer, ended, problem, send_file


def test_a_history_is_fitted_and_gives_profits_and_scores(client, new_client):
    loans = consumer_loans(500).write_csv()
    history = answer(send_file(client, "/histories", loans, "loans.csv"), 201)
    spec = SPEC.model_dump() | {"formula": "~ log(income)", "competing_formula": "~ 1"}
    model = ended(client, "/models", {"name": "Lives", "spec": spec, "history_id": history["id"]})
    path = f"/models/{model['id']}"
    sections = {each["title"]: each for each in answer(client.get(f"{path}/report"))["sections"]}
    assert len(sections["Hazards"]["chart"]["data"]) == 8
    assert client.get(f"{path}/export?format=xlsx").status_code == 200

    check = ended(client, f"{path}/checks", {"procedure": "profit", "options": TERMS})
    report = answer(client.get(f"{path}/checks/{check['id']}/report"))
    assert report["key_figures"][1]["value"] == "Month 5"
    asked = {"history_id": history["id"], "profit": check["options"]}
    rows = answer(client.post(f"{path}/scores/applicants", json=asked))["rows"]
    mean = sum(row["expected_profit"] for row in rows) / 500
    assert mean == pytest.approx(check["result"]["expected_profit"])

    new = answer(send_file(client, "/histories", "id,income\n=A,190000\n", "new.csv"), 201)
    asked = {"history_id": new["id"], "horizon": 26}
    table = client.post(f"{path}/scores/applicants?format=csv", json=asked).content
    (row,) = csv.DictReader(io.StringIO(table.decode("utf-8-sig")))
    assert row["id"] == "'=A"
    summary = answer(client.post(f"{path}/scores/applicants/report", json=asked))
    assert summary["key_figures"][1]["value"] == f"{float(row['exit_probability']):.2%}"
    missing = problem(client.post(f"{path}/scores/applicants", json=asked | {"profit": TERMS}))
    assert missing["problems"][0]["option"] == "columns.amount"
    other = answer(send_file(new_client(workspace="other"), "/histories", "income\n5\n6\n"), 201)
    problem(client.post(f"{path}/scores/applicants", json={"history_id": other["id"]}), 404)
