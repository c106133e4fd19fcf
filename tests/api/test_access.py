import re

import pytest

from tests.service import answer, problem, start, upload

CALCULATIONS = ("/scenarios/preview", "/policy-rate-paths", "/merton", "/merton/firms")
OPEN = {("GET", "/health"), ("GET", "/ready"), ("POST", "/session")}
DASHBOARD = {"X-Tailwatch-Dashboard": "1"}


@pytest.fixture(scope="module")
def routes(server):
    paths = answer(server.client.get(f"{server.url}/openapi.json"))["paths"]
    found = {
        (method.upper(), re.sub(r"{\w+}", "x", path.removeprefix("/api/v1")))
        for path, methods in paths.items()
        for method in methods
    }
    assert len(found) > 50
    assert found > OPEN
    return sorted(found - OPEN)


@pytest.fixture
def browser(server):
    with server.connect() as client:
        yield client


@pytest.mark.parametrize("token", [None, "tw_wrong"])
def test_every_other_route_refuses_without_a_valid_token(server, routes, token):
    with server.connect(token) as stranger:
        assert answer(stranger.get("/health"))["status"] == "ok"
        for method, path in routes:
            response = stranger.request(method, path)
            problem(response, 401)
            assert response.headers["www-authenticate"] == "Bearer"


def test_a_viewer_sees_everything_and_changes_nothing(client, new_client, routes):
    viewer, stored = new_client("viewer"), upload(client)
    assert answer(viewer.get(f"/portfolios/{stored['id']}")) == stored
    for method, path in routes:
        if method == "GET" or path.endswith(CALCULATIONS) or "/scores" in path:
            assert viewer.request(method, path).status_code in (200, 404, 422), path
        elif path != "/session":
            problem(viewer.request(method, path), 403)


def test_the_link_signs_a_browser_in_which_must_then_send_the_header(server, browser):
    secret = server.sign_in_link.partition("#")[2]
    response = browser.post("/session", json={"token": secret})
    assert answer(response) == {"name": "Local user", "role": "admin"}
    assert "HttpOnly" in response.headers["set-cookie"]
    assert "SameSite=strict" in response.headers["set-cookie"]
    answer(browser.get("/portfolios"))
    assert (
        "X-Tailwatch-Dashboard" in problem(browser.post("/series/derived/refresh"), 403)["detail"]
    )
    answer(browser.post("/series/derived/refresh", headers=DASHBOARD))

    cookie = browser.cookies["tailwatch_session"]
    for not_a_token in (secret, cookie):
        problem(browser.get("/portfolios", headers={"Authorization": f"Bearer {not_a_token}"}), 401)
    assert browser.delete("/session", headers=DASHBOARD).status_code == 204
    problem(browser.get("/portfolios", headers={"Cookie": f"tailwatch_session={cookie}"}), 401)


def test_signing_in_with_a_token_keeps_its_role(new_client, browser):
    problem(browser.post("/session", json={"token": "tw_wrong"}), 401)
    token = new_client("viewer").headers["Authorization"].split()[1]
    assert answer(browser.post("/session", json={"token": token}))["role"] == "viewer"
    problem(browser.post("/series/derived/refresh", headers=DASHBOARD), 403)


def test_another_workspace_sees_nothing(client, new_client):
    stored, other = upload(client), new_client(workspace="second")
    run = start(client, stored, draws=100)
    assert answer(other.get("/portfolios"))["total"] == 0
    for path in (f"/portfolios/{stored['id']}", run):
        problem(other.get(path), 404)
        problem(other.delete(path), 404)
    problem(other.post("/simulations", json={"portfolio_id": stored["id"]}), 404)
    assert client.delete(run).status_code == 204


def test_no_secret_is_kept_as_it_is(server):
    kept = b"".join(path.read_bytes() for path in server.data_dir.iterdir())
    assert b"Local user" in kept
    assert server.token.encode() not in kept
    assert server.sign_in_link.partition("#")[2].encode() not in kept


def test_answers_are_not_cached_and_load_nothing_from_outside(client):
    headers = client.get("/portfolios").headers
    assert headers["cache-control"] == "no-store"
    assert headers["content-security-policy"].startswith("default-src 'self';")
