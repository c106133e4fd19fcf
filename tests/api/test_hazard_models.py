"""Loan histories and hazard models through REST, on generated counts."""

import csv
import io
import json

import numpy as np
import pytest

from tests.service import answer, ended, problem, send_file, upload

SPEC = {"kind": "hazard", "formula": "defaults ~ grade", "period": "year", "trials": "firms"}
PUBLISHED = {
    "kind": "hazard",
    "formula": "~ score",
    "link": "logit",
    "frequency": "annual",
    "coefficients": {"Intercept": -4, "score": 0.5},
    "variance": 0,
}


def counts():
    rng = np.random.default_rng(4)
    rows = [
        f"{year},{grade},2000,{rng.binomial(2000, pd * np.exp(effect))}"
        for year, effect in enumerate(rng.normal(0, 0.4, 20), start=2000)
        for grade, pd in (("A", 0.005), ("B", 0.03))
    ]
    return "\n".join(["year,grade,firms,defaults", *rows])


@pytest.fixture
def history(client):
    return answer(send_file(client, "/histories", counts(), "counts.csv"), 201)


def test_a_history_is_fitted_checked_and_run(client, history):
    assert history["summary"]["columns"]["grade"]["examples"] == ["A", "B"]
    model = ended(client, "/models", {"name": "Grades", "spec": SPEC, "history_id": history["id"]})
    path, effect = f"/models/{model['id']}", model["content"]["coefficients"]["grade[T.B]"]
    assert effect["estimate"] == pytest.approx(np.log(6), abs=4 * effect["se"])
    problem(client.delete(f"/histories/{history['id']}"), 409)
    for procedure in ("variants", "out-of-time", "industry-effects"):
        check = ended(client, f"{path}/checks", {"procedure": procedure})
        assert answer(client.get(f"{path}/checks/{check['id']}/report"))["sections"]

    book = upload(client, "class,exposure,lgd,count\nA,100,1,500\nB,100,1,500\n")
    asked = {"portfolio_id": book["id"], "columns": {"grade": "class"}}
    scores = answer(client.post(f"{path}/scores", json=asked))["rows"]
    test = ended(client, "/stress-tests", asked | {"model_id": model["id"], "draws": 20_000})
    (run,) = test["result"]["scenarios"]
    # Scoring integrates by quadrature what the run draws.
    expected = 100 * sum(row["one_year_pd"] for row in scores)
    assert run["expected_loss"] == pytest.approx(expected, abs=4 * run["expected_loss_se"] + 1e-6)
    assert answer(client.get(f"/stress-tests/{test['id']}/report"))["sections"]
    missing = problem(client.post(f"{path}/scores", json={"portfolio_id": book["id"]}))
    assert missing["problems"][0]["option"] == "columns.grade"


def test_a_published_model_scores_by_its_formula(client):
    model = answer(send_file(client, "/models/import", json.dumps(PUBLISHED), "Paper.json"), 201)
    assert (model["name"], model["columns"]) == ("Paper", ["score"])
    asked = {"portfolio_id": upload(client, "id,exposure,score\n=A,10,2\n")["id"]}
    table = client.post(f"/models/{model['id']}/scores?format=csv", json=asked).content
    (row,) = csv.DictReader(io.StringIO(table.decode("utf-8-sig")))
    assert (row["id"], float(row["one_year_pd"])) == ("'=A", pytest.approx(1 / (1 + np.exp(3))))


def test_a_broken_history_or_request_stores_nothing(client, history, row_counts):
    before = row_counts()
    refusal = problem(send_file(client, "/histories", counts() + "\n2020,A,many,3"))
    assert (refusal["problems"][0]["row"], refusal["problems"][0]["column"]) == (42, "firms")
    lacking = problem(client.post("/models", json={"name": "M", "spec": SPEC}))
    assert "needs a history_id" in lacking["detail"]
    assert row_counts() == before
    assert answer(send_file(client, "/histories", counts(), "counts.csv"), 201)["version"] == 2
    assert client.delete(f"/histories/{history['id']}").status_code == 204
