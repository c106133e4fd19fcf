"""A lending policy through REST."""

import pytest

from tailwatch.store.tables import StoredModel
from tests.lenders import PROBIT, lender
from tests.service import answer, ended, problem, send_file


def test_the_book_of_a_cutoff_becomes_a_portfolio_with_the_same_loss(client, database, new_client):
    table = lender().rename({"branch": "count"}).write_csv()
    history = answer(send_file(client, "/histories", table, "lender.csv"), 201)
    # The same terms in both equations, for a warning; and one that is named like a pool's size.
    spec = {"selection": "granted ~ income + count", "outcome": f"{PROBIT['outcome']} + count"}
    asked = {"name": "Lender", "history_id": history["id"]}
    model = ended(client, "/models", asked | {"spec": spec | {"kind": "selection-probit"}})
    path, terms = f"/models/{model['id']}", {"equal_size": 10, "fixed_lgd": 0.8}
    options = terms | {"cutoffs": [0.5], "draws": 1000, "levels": [0.9]}
    check = ended(client, f"{path}/checks", {"procedure": "threshold-sweep", "options": options})
    warning = model["content"]["warnings"][0]["message"]
    assert warning in answer(client.get(f"{path}/checks/{check['id']}/report"))["warnings"]

    with database.begin() as session:
        session.get_one(StoredModel, model["id"]).generated = True
    body = terms | {"name": "Up to a half", "book": "cutoff", "cutoff": 0.5}
    assert problem(client.post(f"{path}/books", json=body))["problems"][0]["option"] == "pd_months"
    body["pd_months"] = 12
    problem(new_client("viewer").post(f"{path}/books", json=body), 403)
    problem(new_client(workspace="other").post(f"{path}/books", json=body), 404)
    saved, (judged,) = (
        answer(client.post(f"{path}/books", json=body), 201),
        check["result"]["books"],
    )
    summary = saved["summary"]
    assert (summary["rows"], summary["exposure"]) == (judged["loans"], judged["lending"])
    assert summary["expected_loss"] == pytest.approx(judged["expected_loss"]["value"])
    assert {"size_imputed", "income", "region", "count (file)"} <= set(summary["columns"])
    assert saved["generated"]
    assert f"Warning: {warning}" in saved["notices"]
