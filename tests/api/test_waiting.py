"""Jobs are moved by hand here. A request that is not let go fails by its timeout."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import update

from tailwatch.store.tables import Job, StoredPortfolio, now
from tests.servers import wait_for
from tests.service import answer, problem, start, upload

LONG = {"wait": 60}


@pytest.fixture
def job(client, database):
    """A job that seems to be running elsewhere, and a way to change it."""
    client.timeout = 45
    with database.begin() as session:
        workspace = session.get(StoredPortfolio, upload(client)["id"]).workspace_id
        held = {"status": "running", "lease_until": now() + timedelta(hours=1)}
        session.add(row := Job(workspace_id=workspace, kind="simulation", request={}, **held))

    def move(**values):
        with database.begin() as session:
            session.execute(update(Job).filter_by(id=row.id).values(**values))

    yield f"/jobs/{row.id}", move
    move(status="cancelled")


def test_one_request_is_enough_for_a_result(client):
    run = start(client, upload(client), draws=2000)
    assert answer(client.get(run, params=LONG))["result"]["draws"] == 2000


def test_more_may_wait_than_there_are_threads_or_connections(server, client, new_client, job):
    (path, move), admin = job, new_client("admin")
    with ThreadPoolExecutor(50) as pool:
        held = [pool.submit(client.get, path, params=LONG) for _ in range(50)]
        wait_for(lambda: "_waiting 50.0" in admin.get(f"{server.url}/metrics").text, "them all")
        assert answer(client.get(path))["status"] == "running"
        move(status="succeeded")
        assert {answer(each.result())["status"] for each in held} == {"succeeded"}


def test_a_wait_ends_on_time_and_tells_a_stranger_nothing(client, new_client, job):
    path, move = job
    move(progress=0.25)
    response = client.get(path, params={"wait": 0.3})
    assert (answer(response)["progress"], response.elapsed.total_seconds() >= 0.3) == (0.25, True)
    problem(new_client(workspace="other").get(path, params=LONG, timeout=45), 404)
    problem(client.get(path, params={"wait": 61}))


def test_the_list_of_jobs_answers_when_one_has_moved(client, job):
    _, move = job
    state = answer(client.get("/jobs", params=LONG))["state"]
    unmoved = client.get("/jobs", params={"state": state, "wait": 0.3})
    assert (answer(unmoved)["state"], unmoved.elapsed.total_seconds() >= 0.3) == (state, True)
    for change in ({"progress": 0.5}, {"status": "failed"}):
        move(**change)
        page = answer(client.get("/jobs", params={"state": state, **LONG}))
        assert change.items() <= page["items"][0].items()
        assert page["state"] != state
        state = page["state"]
