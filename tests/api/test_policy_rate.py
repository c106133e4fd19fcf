import pytest

from tests.policy_rules import SPEC, as_csv, bank
from tests.service import answer, ended, problem, send_file


def test_a_rule_is_fitted_from_the_library_and_its_path_saved_for_another_model(client, new_client):
    answer(send_file(client, "/series", as_csv(bank())), 201)
    rule = ended(client, "/models", {"name": "Rule", "spec": {"kind": "policy-rate", **SPEC}})
    assert {each["name"] for each in rule["inputs"]} == {"repo", "x"}
    check = ended(client, f"/models/{rule['id']}/checks", {"procedure": "out-of-sample"})
    assert check["result"]["forecasts"] == rule["content"]["out_of_sample"]
    answer(client.get(f"/models/{rule['id']}/checks/{check['id']}/report"))
    assert client.get(f"/models/{rule['id']}/export?format=xlsx").status_code == 200

    spec = {"kind": "var", "variables": [{"name": "rate", "source": "repo"}], "lags": 1}
    other = ended(client, "/models", {"name": "Economy", "spec": spec})["id"]
    asked = {"model_id": rule["id"], "horizon": 12}
    viewer = new_client("viewer")
    paths = answer(viewer.post("/scenarios/policy-rate-paths", json=asked))["paths"]
    problem(viewer.post("/scenarios/from-policy-rate", json=asked), 403)
    problem(client.post("/scenarios/policy-rate-paths", json={"model_id": other}))
    saved = client.post("/scenarios/from-policy-rate", json=asked | {"for_model_id": other})
    body = {"model_id": other, "scenario": answer(saved, 201)["content"]}
    run = answer(client.post("/scenarios/preview", json=body))["paths"]["variables"]["rate"]
    assert run["fan"]["mean"] == pytest.approx(paths["fan"]["mean"])
