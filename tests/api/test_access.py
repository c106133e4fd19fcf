import pytest

from tests.service import answer, problem

DASHBOARD = {"X-Tailwatch-Dashboard": "1"}


@pytest.fixture
def browser(server):
    with server.connect() as client:
        yield client


def test_the_link_signs_a_browser_in_which_must_then_send_the_header(server, browser):
    secret = server.sign_in_link.partition("#")[2]
    response = browser.post("/session", json={"token": secret})
    assert (answer(response)["name"], answer(response)["role"]) == ("Local user", "admin")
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


def test_no_secret_is_kept_as_it_is(server):
    kept = b"".join(path.read_bytes() for path in server.data_dir.iterdir())
    assert b"Local user" in kept
    assert server.token.encode() not in kept
    assert server.sign_in_link.partition("#")[2].encode() not in kept


def test_answers_are_not_cached_and_load_nothing_from_outside(client):
    headers = client.get("/portfolios").headers
    assert headers["cache-control"] == "no-store"
    assert headers["content-security-policy"].startswith("default-src 'self';")
