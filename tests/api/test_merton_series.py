"""Merton PDs through REST."""

import io

import polars as pl
import pytest

from tailwatch.api.routes import merton as routes
from tailwatch.demo.merton import install_merton
from tailwatch.jobs.context import Context
from tailwatch.store.tables import StoredHistory
from tests.servers import wait_until_ended
from tests.service import answer, problem, send_file

FIRMS = "firm,year,equity,volatility,barrier\nA,2020,3,80%,10\nB,2020,,80%,10\nA,2021,3,60%,10\n"
SPEC = {"rate": 5, "statistics": ["median"]}
NAME = "Merton PD, median"


@pytest.fixture
def history(client):
    return answer(send_file(client, "/histories", FIRMS, "firms.csv"), 201)


def test_a_table_is_shown_downloaded_and_saved(client, new_client, history):
    path, viewer = f"/histories/{history['id']}/merton", new_client("viewer")
    assert answer(client.get(f"{path}/columns"))["period"] == "year"
    assert problem(client.post(path, json={"rate": 0.05}))["problems"][0]["option"] == "rate_in"
    shown = answer(viewer.post(path, json=SPEC))
    assert shown["series"][0]["values"]["2020"] == pytest.approx(12.7, abs=0.05)  # Hull's example.
    firms = pl.read_csv(io.BytesIO(viewer.post(f"{path}/firms", json=SPEC).content))
    assert firms["problem"].is_null().to_list() == [True, False, True]
    problem(viewer.post(f"{path}/series", json=SPEC), 403)
    problem(new_client(workspace="second").post(path, json=SPEC), 404)
    assert answer(client.get("/series"))["total"] == 0

    saved = answer(client.post(f"{path}/series", json=SPEC), 201)
    series = answer(client.get(f"/series/{saved['series'][NAME]}"))
    assert series["values"] == shown["series"][0]["values"]
    assert series["source"] == 'Merton model on "firms", version 1'
    assert "not Moody's EDF" in series["title"]
    assert any("row 3 (B, 2020)" in each for each in series["notices"])


def test_another_method_does_not_replace_a_series_unasked(client, history):
    path, other = f"/histories/{history['id']}/merton/series", SPEC | {"floor_percent": 0.03}
    for _ in range(2):
        answer(client.post(path, json=SPEC), 201)
    assert problem(client.post(path, json=other))["problems"][0]["code"] == "name_taken"
    saved = answer(client.post(f"{path}?accept_doubts=true", json=other), 201)
    assert answer(client.get(f"/series/{saved['series'][NAME]}"))["version"] == 3


def test_a_large_table_is_a_job(client, database, history):
    with database.begin() as session:  # Only the count matters, and so many rows would be slow.
        stored = session.get_one(StoredHistory, history["id"])
        stored.summary = stored.summary | {"rows": routes.ROWS_AT_ONCE + 1}
    for route in ("merton", "merton/series"):
        job = answer(client.post(f"/histories/{history['id']}/{route}", json=SPEC), 202)
        assert len(wait_until_ended(client, f"/jobs/{job['id']}")["output"]["series"]) == 1


def test_the_demos_pd_is_generated_and_rises_in_its_slump(client, database, history):
    with database() as session:
        workspace = session.get_one(StoredHistory, history["id"]).workspace_id
    install_merton(Context(database, workspace))
    first, *groups = answer(client.get("/series"))["items"]
    values = answer(client.get(f"/series/{first['id']}"))["values"]
    assert first["generated"]
    assert len(groups) == 3
    assert values["2009Q1"] > 3 * values["2008Q1"]
