import base64
import hashlib
import json
import time

import httpx
import pytest
from joserfc import jwt
from joserfc.jwk import OctKey, RSAKey

from tailwatch.settings import Settings
from tests.access.people import events, role, sign_in
from tests.identity_provider import QUIET, identity_provider
from tests.in_process import DASHBOARD, connect
from tests.service import answer, problem

pytestmark = QUIET
ANN = "ann@bank.test"
VERIFIED = {"email": "Ann@Bank.test", "email_verified": True}
TOKEN, DISCOVERY = "/oauth2/token", "/.well-known/openid-configuration"


@pytest.fixture(scope="module")
def running():
    with identity_provider("http://localhost") as provider:
        yield provider


@pytest.fixture(scope="module")
def key():
    return RSAKey.generate_key(2048, {"kid": "own"})


@pytest.fixture
def provider(running, app, admin):
    running.spoil.clear()
    app.state.settings = Settings(database_url=None, **running.settings)
    asked = {"name": ANN, "role": "viewer", "single_sign_on": True}
    running.account = answer(admin.post("/admin/accounts", json=asked), 201)["id"]
    return running


def way_back(browser, provider, subject="1", claims=VERIFIED, **form):
    provider.client.put(f"/users/{subject}", json=claims).raise_for_status()
    page = browser.get("/session/oidc").headers["location"]
    return provider.client.post(page, data={"sub": subject, **form}).headers["location"]


def outcome(app, provider, *who, **form):
    browser = connect(app, DASHBOARD)
    landing = browser.get(way_back(browser, provider, *who, **form)).headers["location"]
    assert (role(browser) is None) == ("failed" in landing)
    return role(browser) or landing.partition("failed=")[2]


def test_she_gets_her_accounts_role_by_the_code_flow_with_pkce(app, admin, provider):
    assert answer(connect(app).get("/session/methods")) == {
        "password": False,
        "single_sign_on": True,
    }
    assert outcome(app, provider) == "viewer"
    # The mock ignores PKCE, so the pair is checked here, by RFC 7636, section 4.6.
    digest = hashlib.sha256(provider.seen[TOKEN]["code_verifier"].encode()).digest()
    challenge = provider.seen["/oauth2/authorize"]["code_challenge"]
    assert base64.urlsafe_b64encode(digest).decode().rstrip("=") == challenge
    (event,) = events(admin, action="signed in")
    assert (event["actor"], event["detail"]) == (ANN, "single sign-on")
    assert "code" not in event["request"]
    problem(sign_in(app, ANN, ""), 401)


def test_the_account_stays_with_the_person_and_not_with_the_address(app, admin, provider):
    assert outcome(app, provider) == "viewer"
    assert outcome(app, provider, "1", {"email": "married@bank.test"}) == "viewer"
    assert outcome(app, provider, "2") == "account"
    answer(admin.patch(f"/admin/accounts/{provider.account}", json={"single_sign_on": True}))
    assert outcome(app, provider, "2") == "viewer"
    answer(admin.patch(f"/admin/accounts/{provider.account}", json={"disabled": True}))
    assert outcome(app, provider, "2") == "account"


@pytest.mark.parametrize(
    ("claims", "cause"),
    [
        ({"email": "cy@bank.test"}, "no account has"),
        ({"email_verified": False}, "not verified"),
        ({"email": "bo@bank.test"}, "has a password"),
    ],
)
def test_being_known_to_the_provider_is_not_enough(app, admin, person, provider, claims, cause):
    person("bo@bank.test")
    assert outcome(app, provider, "3", VERIFIED | claims) == "account"
    assert cause in events(admin, action="sign-in failed")[0]["detail"]


def test_the_way_back_works_once_and_only_in_the_browser_that_set_out(app, provider):
    assert outcome(app, provider, action="deny") == "denied"
    own, other = connect(app), connect(app)
    back = way_back(own, provider)
    flow = {"Cookie": f"tailwatch_sign_on={own.cookies['tailwatch_sign_on']}"}
    assert "expired" in other.get(back).headers["location"]
    other.get("/session/oidc")
    assert "expired" in other.get(back).headers["location"]
    own.get(back)
    assert "provider" in other.get(back, headers=flow).headers["location"]
    assert (role(own), role(other)) == ("viewer", None)


@pytest.mark.parametrize(
    "fault",
    [
        None,
        {"aud": "another client"},
        {"iss": "http://localhost:1"},
        {"nonce": "another"},
        {"exp": int(time.time()) - 3600},
        "unknown key",
        "shared secret",
    ],
    ids=lambda fault: next(iter(fault)) if isinstance(fault, dict) else fault,
)
def test_a_faulty_id_token_is_refused_and_no_secret_is_logged(app, provider, key, fault, caplog):
    secret = provider.settings["oidc_client_secret"]

    def signed_again(tokens):
        claims = json.loads(base64.urlsafe_b64decode(tokens["id_token"].split(".")[1] + "=="))
        claims |= fault if isinstance(fault, dict) else {}
        alg, by = (
            ("HS256", OctKey.import_key(secret)) if fault == "shared secret" else ("RS256", key)
        )
        return tokens | {"id_token": jwt.encode({"alg": alg, "kid": "own"}, claims, by)}

    provider.spoil[TOKEN] = signed_again
    published = RSAKey.generate_key(2048, {"kid": "own"}) if fault == "unknown key" else key
    provider.spoil["/jwks"] = lambda _: {"keys": [published.as_dict(private=False)]}
    assert outcome(app, provider) == ("provider" if fault else "viewer")
    said = "".join(each.message for each in caplog.records if each.name.startswith("tailwatch"))
    assert ("Single sign-on with" in said) == bool(fault)
    secrets = secret, provider.seen[TOKEN]["code"], provider.answers[TOKEN]["id_token"][-20:]
    assert not any(each in said for each in secrets)


def test_a_provider_under_another_name_is_not_visited(app, provider, caplog):
    provider.spoil[DISCOVERY] = lambda found: found | {"issuer": "http://localhost:1"}
    landing = httpx.URL(connect(app).get("/session/oidc").headers["location"])
    assert landing.params["failed"] == "provider"
    assert "it calls itself" in caplog.text


def test_without_a_provider_there_is_no_such_route(app):
    problem(connect(app).get("/session/oidc"), 404)
