from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import update

from tailwatch.store import submissions
from tailwatch.store.queries import ConflictError
from tailwatch.store.tables import DEFAULT_WORKSPACE, Preset, Submission, new_id, now
from tests.service import TAPE, answer, problem, send_file, upload

LONG_AGO = now() - timedelta(days=2)


@pytest.fixture
def key(client):
    """The client sends it with every request."""
    client.headers["Idempotency-Key"] = new_id()
    return client.headers["Idempotency-Key"]


@pytest.fixture
def alter(database, key):
    def change(**values):
        with database.begin() as session:
            session.execute(update(Submission).filter_by(key=key).values(**values))

    return change


def total(client, path="/portfolios"):
    return answer(client.get(path))["total"]


def test_repeats_that_arrive_together_start_one_run(client):
    body = {"portfolio_id": upload(client)["id"], "draws": 2000}
    client.headers["Idempotency-Key"] = "same"
    bodies = [body, dict(reversed(body.items()))] * 4
    with ThreadPoolExecutor(8) as pool:
        responses = list(pool.map(lambda each: client.post("/simulations", json=each), bodies))
    assert len({(each.status_code, each.text) for each in responses}) == 1
    assert sum("Idempotency-Replayed" in each.headers for each in responses) == 7
    assert (responses[0].status_code, total(client, "/simulations")) == (202, 1)


def test_a_key_stands_for_one_request_in_one_workspace(client, new_client, key):
    assert upload(client) == upload(client)
    for other in [
        send_file(client, "/portfolios", TAPE.replace("200", "201")),
        send_file(client, "/portfolios", TAPE, bank="B"),
        send_file(client, "/uploads", TAPE),
    ]:
        assert problem(other)["problems"][0]["code"] == "key_reused"
    elsewhere = new_client(workspace="other")
    elsewhere.headers["Idempotency-Key"] = key
    assert upload(elsewhere)["id"] != upload(client)["id"]
    assert (total(client), total(elsewhere)) == (1, 1)


def test_a_refusal_leaves_the_key_free(client, key):
    problem(send_file(client, "/portfolios", TAPE.replace("200", "ten")))
    assert upload(client)["version"] == 1


def test_a_key_is_forgotten_after_a_day(client, alter):
    upload(client)
    alter(created_at=LONG_AGO)
    assert upload(client)["version"] == 2


def test_a_request_that_died_is_done_again_only_if_it_had_stored_nothing(client, alter):
    stored = upload(client)
    alter(answer=None, lease_until=LONG_AGO)
    assert "was carried out" in problem(send_file(client, "/portfolios", TAPE), 409)["detail"]
    assert total(client) == 1
    client.delete(f"/portfolios/{stored['id']}")
    alter(has_stored=False)
    assert upload(client)["id"] != stored["id"]


def test_a_request_whose_key_has_passed_to_a_repeat_stores_nothing(
    database, key, alter, row_counts
):
    slow, _ = submissions.claim(database, DEFAULT_WORKSPACE, key, "digest")
    alter(lease_until=LONG_AGO)
    assert submissions.claim(database, DEFAULT_WORKSPACE, key, "digest")[1]
    before, outer = row_counts(), submissions.current.set(submissions.Claim(slow.id))
    with pytest.raises(ConflictError), database.begin() as session:
        session.add(Preset(workspace_id=DEFAULT_WORKSPACE, kind="a", name="b", content={}))
    submissions.current.reset(outer)
    assert row_counts() == before
