"""Cookies, host names, other sites' requests and the content policy."""

import pytest
from pydantic import ValidationError

from tailwatch.settings import Settings
from tests.access.people import PASSWORD, role, sign_in
from tests.in_process import connect
from tests.service import problem

PUBLIC = "https://tailwatch.test"


def test_the_cookie_is_for_https_and_this_host_alone_when_the_site_is(app, person):
    person("ann")
    app.state.settings.public_url = PUBLIC
    response = sign_in(app, "ann", site="http://tailwatch.test")  # As a proxy would pass it on.
    cookie, *attributes = response.headers["set-cookie"].split("; ")
    assert cookie.startswith("__Host-tailwatch_session=")
    lifetime = next(each for each in attributes if each.startswith("Max-Age="))
    assert set(attributes) - {lifetime} == {"HttpOnly", "Secure", "SameSite=strict", "Path=/"}
    assert 11 < int(lifetime.partition("=")[2]) / 3600 <= 12
    assert "max-age" in response.headers["strict-transport-security"]
    sent = (cookie, cookie.removeprefix("__Host-"))
    assert [role(connect(app, {"Cookie": each})) for each in sent] == ["analyst", None]


def test_only_its_own_host_names_are_answered(app):
    app.state.settings.public_url, app.state.settings.allowed_hosts = PUBLIC, "api, Other.test"
    own = ["localhost:8000", "127.0.0.1", "[::1]:80", "tailwatch.test", "api:8000", "other.test"]
    foreign = ["elsewhere.test", "localhost.elsewhere.test", "127.0.0.1.elsewhere.test", "[", ""]
    for host in own + foreign:
        status = connect(app).get("/health", headers={"Host": host}).status_code
        assert status == (200 if host in own else 400), host


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Origin": "http://localhost:81"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://localhost"}, 200),
    ],
)
def test_another_sites_page_cannot_even_sign_a_browser_in(app, person, headers, status):
    person("ann")
    response = connect(app, headers).post("/session", json={"name": "ann", "password": PASSWORD})
    assert response.status_code == status
    assert "access-control-allow-origin" not in response.headers


def test_a_stranger_cannot_send_much(app):
    problem(sign_in(app, "ann", "x" * 20_000), 413)


def test_the_policy_allows_no_inline_script_and_no_frame_even_on_a_refusal(app):
    for headers in {}, {"Host": "elsewhere.test"}:
        policy = connect(app, headers).get("/portfolios").headers["content-security-policy"]
        rules = dict(each.split(" ", 1) for each in policy.split("; "))
        assert rules.get("script-src", rules["default-src"]) == "'self'"
        assert rules["frame-ancestors"] == rules["object-src"] == rules["base-uri"] == "'none'"


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"public_url": f"{PUBLIC}/tailwatch"}, "no path"),
        ({"oidc_issuer": "http://provider.test"}, "https://"),
        ({"oidc_issuer": "https://provider.test"}, "TAILWATCH_OIDC_CLIENT_ID"),
    ],
)
def test_unsafe_or_partial_settings_are_refused(given, said):
    with pytest.raises(ValidationError, match=said):
        Settings(**given)
