"""Schemathesis on every operation. FUZZ_EXAMPLES=50 FUZZ_SEED=2 makes a long run, and another."""

import os
from collections import Counter

import hypothesis
import requests
import schemathesis

from tests.analysis.test_stress import fitted
from tests.service import TAPE, answer, ended, send_file, upload

EXAMPLES, SEED = int(os.environ.get("FUZZ_EXAMPLES", 4)), int(os.environ.get("FUZZ_SEED", 1))
SETTINGS = hypothesis.settings(
    max_examples=EXAMPLES,
    database=None,
    deadline=None,
    phases=[hypothesis.Phase.generate],
    suppress_health_check=list(hypothesis.HealthCheck),
)
MODES = (schemathesis.GenerationMode.POSITIVE, schemathesis.GenerationMode.NEGATIVE)
ID_FIELDS = {
    "portfolio_id": "portfolios",
    "model_id": "models",
    "history_id": "histories",
    "upload_id": "uploads",
    "simulation": "simulations",
    "series": "series",
    "portfolio_ids": "portfolios",
    "scenario_ids": "scenarios",
}


def stock(client):
    """One of each thing, since a made-up id gets no further than 404."""
    ids = {"uploads": answer(send_file(client, "/uploads", TAPE), 201)["id"]}
    answer(send_file(client, "/histories", TAPE), 201)
    answer(send_file(client, "/series", "year,gdp\n2020,1\n2021,2\n2022,4\n"), 201)
    model = answer(send_file(client, "/models/import", fitted().model_dump_json(), "m.json"), 201)
    tape = upload(client, "bank,sector,exposure,pd\nA,retail,90,0.01\nB,building,50,0.02\n")["id"]
    answer(client.post("/scenarios", json={"name": "Calm"}), 201)
    quick = {"draws": 1000, "levels": [0.9]}
    ended(client, "/simulations", {"portfolio_id": tape, **quick})
    ended(client, "/stress-tests", {"portfolio_id": tape, "model_id": model["id"], **quick})
    ended(client, "/exercises", {"portfolio_ids": [tape], **quick})
    for name in {*ID_FIELDS.values(), "stress-tests", "exercises", "jobs"} - set(ids):
        ids[name] = answer(client.get(f"/{name}"))["items"][0]["id"]
    return ids


def point_at(case, ids):
    resource = case.path.split("/")[3]
    if case.method != "DELETE" and resource in ids and "id" in (case.path_parameters or {}):
        case.path_parameters["id"] = ids[resource]
    for part in (case.query, case.body):
        for name in ID_FIELDS.keys() & (part if isinstance(part, dict) else ()):
            id = ids[ID_FIELDS[name]]
            if isinstance(part[name], str | list):
                part[name] = id if isinstance(part[name], str) else [id]


def fuzz(server, client, ids, only="", patience=0):
    """The count of each status, and the requests that met a fault."""
    document = answer(client.get(f"{server.url}/openapi.json"))
    for methods in document["paths"].values():
        for operation in methods.values():
            operation.pop("security", None)  # Or a third of the requests would end at 401.
    schema = schemathesis.openapi.from_dict(document)
    statuses, faults = Counter(), []
    session = requests.Session()
    session.trust_env, session.headers["Authorization"] = False, client.headers["Authorization"]

    def send(case):
        point_at(case, ids)
        response = case.call(base_url=server.url, session=session, allow_redirects=False)
        statuses[response.status_code] += 1
        asked = (case.method, response.request.url, case.body)
        if response.status_code >= 500:
            faults.append(asked)
        elif response.status_code == 202:
            job = answer(client.get("/jobs?limit=1"))["items"][0]["id"]
            error = answer(client.get(f"/jobs/{job}?wait={patience}"))["error"]
            if error and error["status"] >= 500:
                faults.append(asked)
            client.post(f"/jobs/{job}/cancel")

    for found in schema.include(path_regex=only or ".").get_all_operations():
        valid, faulty = (found.ok().as_strategy(generation_mode=mode) for mode in MODES)
        hypothesis.seed(SEED)(SETTINGS(hypothesis.given(valid | faulty)(send)))()
    return statuses, faults


def test_no_request_meets_a_server_error(server, client):
    statuses, faults = fuzz(server, client, stock(client))
    assert faults == []
    assert statuses[401] < 20, statuses
    assert min(statuses[status] for status in (200, 404, 422)) > 20, statuses
