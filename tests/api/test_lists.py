import re

import pytest

from tests.service import answer, ended, problem, upload

NAMES = ["Åland 100%", "Bolån Q1", "bolån Q2", "Cards"]


def names(client, path, field="name", **query):
    return [each[field] for each in answer(client.get(path, params=query))["items"]]


def test_every_list_is_paged_alike(server):
    paths = answer(server.client.get(f"{server.url}/openapi.json"))["paths"]
    lists = {
        path: {each["name"] for each in methods["get"].get("parameters", [])}
        for path, methods in paths.items()
        if re.match("list_", methods.get("get", {}).get("operationId", ""))
    }
    lists.pop("/api/v1/series/derived/steps", None)  # A fixed catalogue.
    assert len(lists) >= 14
    assert [path for path, taken in lists.items() if not {"limit", "offset"} <= taken] == []


@pytest.mark.parametrize("path", ["/portfolios", "/banks", "/rating-scales"])
def test_pages_and_filters(client, path):
    field = "bank" if path == "/banks" else "name"
    for name in NAMES:
        if path == "/portfolios":
            upload(client, name=name)
        elif path == "/banks":
            answer(client.post(path, json=[{"bank": name, "cet1": 1, "rwa": 10}]), 201)
        else:
            answer(client.put(f"{path}/{name.replace('%', '%25')}", json={"grades": {"A": 0.01}}))
    whole = names(client, path, field)
    assert sorted(whole) == sorted(NAMES)
    pages = [names(client, path, field, limit=3, offset=offset) for offset in (0, 3, 6)]
    assert pages == [whole[:3], whole[3:], []]

    assert names(client, path, field, name="Cards") == ["Cards"]
    assert names(client, path, field, name="cards") == []
    assert names(client, path, field, search="q2 BOLÅN") == ["bolån Q2"]
    assert names(client, path, field, search="%") == ["Åland 100%"]
    second = answer(client.get(path, params={"search": "bolån", "limit": 1, "offset": 1}))
    assert (len(second["items"]), second["total"]) == (1, 2)
    assert names(client, path, field, created_before="2000-01-01") == []
    assert names(client, path, field, created_after="2000-01-01T00:00+02:00") == whole


def test_one_moment_splits_a_list_in_two(client):
    moment = [upload(client, name=name) for name in "abc"][1]["created_at"]
    assert names(client, "/portfolios", created_after=moment) == ["c", "b"]
    assert names(client, "/portfolios", created_before=moment) == ["a"]


def test_runs_and_jobs_are_found_by_status_kind_and_input(client, new_client):
    first, second = upload(client)["id"], upload(client)["id"]
    run = ended(client, "/simulations", {"portfolio_id": first, "name": "a", "draws": 2000})
    exercise = ended(client, "/exercises", {"portfolio_ids": [second], "name": "b", "draws": 2000})
    ended(client, f"/exercises/{exercise['id']}/reverse-stress", {"target": "hurdle"})

    for path, name, own, other in [
        ("/simulations", "a", first, second),
        ("/exercises", "b", second, first),
    ]:
        assert names(client, path, portfolio_id=own, status="succeeded") == [name]
        assert names(client, path, portfolio_id=other) == []
        assert names(client, path, status=["queued", "failed"]) == []
    assert names(client, "/jobs", "kind", status=["queued", "failed"]) == ["reverse-stress"]
    assert names(client, "/jobs", "subject", kind="simulation") == [{"simulation_id": run["id"]}]
    assert names(new_client(workspace="other"), "/jobs", "id") == []


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("limit=1001", "1000"),
        ("status=done", "succeeded"),
        ("created_after=2026", "2026-03-31"),
        ("serch=a", 'did you mean "search"?'),
        ("search=%00", "cannot have"),
    ],
)
def test_a_faulty_filter_is_refused(client, query, said):
    assert said in problem(client.get(f"/simulations?{query}"))["detail"]
