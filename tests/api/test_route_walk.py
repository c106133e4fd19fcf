"""Every route in the OpenAPI document, asked by those who should be refused.

A new route is walked without being named here. Opening one to strangers or to viewers means adding
it to a list below.
"""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from fastapi import APIRouter
from sqlalchemy import select

from tailwatch.api.app import ROUTERS, create_app
from tailwatch.settings import Settings
from tailwatch.store import audit, credentials
from tailwatch.store.tables import Base, Workspace, new_id
from tests.api.furniture import QUICK, furnish
from tests.api.operations import operations
from tests.in_process import connect
from tests.service import answer, ended, problem, upload

OPEN = {
    "GET /health",
    "GET /ready",
    "GET /session/methods",
    "POST /session",
    "GET /session/oidc",
    "GET /session/oidc/callback",
}
OWN_AFFAIRS = {
    "DELETE /session",
    "PUT /session/workspace",
    "PUT /session/password",
    "POST /tokens",
    "DELETE /tokens/{id}",
    "POST /downloads",
}
ONLY_WORK_OUT = {
    "POST /histories/{id}/merton",
    "POST /histories/{id}/merton/firms",
    "POST /models/{id}/scores",
    "POST /models/{id}/scores/report",
    "POST /models/{id}/scores/applicants",
    "POST /models/{id}/scores/applicants/report",
    "POST /scenarios/policy-rate-paths",
    "POST /scenarios/preview",
}
UNDOCUMENTED = {"/openapi.json", "/docs", "/assets", "/metrics"}
THEIRS = "Confidential"


@pytest.fixture(scope="module")
def routes(server):
    found = operations(answer(server.client.get(f"{server.url}/openapi.json")))
    assert len(found) > 140
    assert {str(each) for each in found} >= OPEN | OWN_AFFAIRS | ONLY_WORK_OUT
    return [each for each in found if str(each) not in OPEN]


def team(server, database, label):
    with database.begin() as session:
        session.add(Workspace(id=(id := new_id()), name=f"{label} {id}"))
        session.flush()
        secrets = {
            role: credentials.issue(session, kind="token", name=role, role=role, workspace_id=id)
            for role in ("viewer", "analyst", "admin")
        }
    clients = {role: server.connect(secret) for role, secret in secrets.items()}
    yield SimpleNamespace(**clients, secrets=secrets, ids=furnish(clients["admin"], label))
    for each in clients.values():
        each.close()


@pytest.fixture(scope="module")
def us(server, database):
    yield from team(server, database, "Ours")


@pytest.fixture(scope="module")
def them(server, database):
    yield from team(server, database, THEIRS)


@pytest.fixture
def nothing_changes(database, us, them):
    def rows():
        both = [each.ids["workspaces"] for each in (us, them)]
        with database() as session:
            return {
                name: session.execute(select(table).where(table.c.workspace_id.in_(both))).all()
                for name, table in Base.metadata.tables.items()
                if "workspace_id" in table.c and name not in ("audit_events", "credentials")
            }

    before = rows()
    yield
    assert rows() == before


def answered_otherwise(status, client, routes, ids):
    return [str(each) for each in routes if each.send(client, ids).status_code != status]


@pytest.mark.parametrize("token", [None, "tw_wrong"])
def test_a_stranger_is_refused_everywhere(server, routes, us, token, nothing_changes):
    with server.connect(token) as stranger:
        assert answered_otherwise(401, stranger, routes, us.ids) == []
        assert stranger.get("/portfolios").headers["www-authenticate"] == "Bearer"
        problem(stranger.get(f"{server.url}/metrics"), 401)


def test_a_viewer_reads_everything_and_changes_nothing(server, routes, us, nothing_changes):
    for route in routes:
        if str(route) in OWN_AFFAIRS:
            continue
        status = route.send(us.viewer, us.ids).status_code
        if route.path.startswith("/admin/"):
            assert status == 403, str(route)
        elif route.method == "GET" or str(route) in ONLY_WORK_OUT:
            assert status == route.send(us.analyst, us.ids).status_code, str(route)
            assert status not in (401, 403, 500), str(route)
        else:
            assert status == 403, str(route)
    problem(us.viewer.get(f"{server.url}/metrics"), 403)


def test_an_analyst_is_no_admin(server, routes, us):
    for_admins = [each for each in routes if each.path.startswith("/admin/")]
    assert len(for_admins) >= 12
    assert answered_otherwise(403, us.analyst, for_admins, us.ids) == []
    problem(us.analyst.get(f"{server.url}/metrics"), 403)


def test_a_cookie_alone_changes_nothing(server, routes, us, nothing_changes):
    changing = [each for each in routes if each.method != "GET"]
    with server.connect() as browser:
        answer(browser.post("/session", json={"token": us.secrets["admin"]}))
        assert answered_otherwise(403, browser, changing, us.ids) == []
        browser.headers.update({"X-Tailwatch-Dashboard": "1", "Sec-Fetch-Site": "same-site"})
        assert answered_otherwise(403, browser, changing, us.ids) == []


def test_another_workspaces_ids_are_like_ids_that_do_not_exist(routes, us, them, nothing_changes):
    """One id at a time is theirs and the others are ours. Being an admin makes no difference."""
    faults, walked = [], 0
    for route in routes:
        if route.path.startswith("/admin/"):
            continue
        for slot in route.slots:
            if (route.method, slot.name) == ("PUT", "name"):
                continue  # It would make one of our own by that name; see below.
            real, unknown = them.ids[slot.kind], new_id()
            found, control = (route.send(us.admin, us.ids, {slot: id}) for id in (real, unknown))
            is_filter = slot.place == "query" and found.json().get("total") == 0
            # Naming the id shows that the request was not refused for something else first.
            is_refused = found.status_code == 404 and real in found.text
            if not (is_filter or is_refused) or found.text != control.text.replace(unknown, real):
                faults.append(f"{route}, {slot.name}: {found.status_code} {found.text[:300]}")
            walked += 1
    assert not faults, "\n".join(faults)
    assert walked > 100


def test_no_answer_shows_anything_of_another_workspaces(routes, us, them):
    reading = [e for e in routes if e.method == "GET" and not e.path.startswith("/admin/")]
    for route in reading:
        unfiltered = [e for e in route.slots if e.place == "path" or not e.name.endswith("_id")]
        response = replace(route, slots=unfiltered).send(us.admin, us.ids)
        # Also the control for the other tests: these ids are real, and their routes find them.
        assert response.status_code == 200 or "quality-report" in route.path, response.text
        assert [each for each in them.ids.values() if each in response.text] == [], str(route)


def test_names_are_looked_up_in_ones_own_workspace(client, them):
    spec = {"kind": "var", "variables": ["gdp"], "lags": 1}
    assert "gdp" in client.post("/models", json={"name": "M", "spec": spec}).json()["detail"]
    recipe = {"source": "gdp", "steps": [{"kind": "log"}]}
    assert "gdp" in client.post("/series/derived/preview", json=recipe).json()["detail"]
    answer(client.put(f"/rating-scales/{THEIRS}", json={"grades": {"A": 0.5}}))
    assert answer(them.viewer.get(f"/rating-scales/{THEIRS}"))["content"]["grades"] == {"A": 0.01}
    tape = upload(client, name=THEIRS, bank=THEIRS)
    assert tape["version"] == 1
    assert not any("mapping" in each for each in tape["notices"])
    done = ended(client, "/exercises", {"portfolio_ids": [tape["id"]], **QUICK})
    assert done["result"]["scenarios"][0]["banks"][THEIRS]["capital"] is None


def test_every_download_is_in_the_audit_trail(routes, us, database):
    asked = audit.AuditFilter(action="exported", workspace_id=us.ids["workspaces"])
    downloads = 0
    for route in (e for e in routes if e.method == "GET" and e.path.endswith("/export")):
        response = route.send(us.admin, us.ids)
        assert "attachment" in response.headers["content-disposition"]
        with database() as session:
            (event,), _ = audit.newest_first(session, asked, limit=1)
        assert event.request.startswith(f"GET {response.url.path}")
        named = {us.ids[each.kind] for each in route.slots} - {us.ids["workspaces"]}
        assert named <= {each.id for each in event.things}, str(route)
        downloads += 1
    assert downloads >= 8


def test_the_walk_finds_an_unguarded_route_and_no_route_hides_from_it(database, monkeypatch):
    careless = APIRouter()
    careless.get("/forgotten/{id}")(lambda id: "confidential")
    monkeypatch.setattr("tailwatch.api.app.ROUTERS", (careless,))
    app = create_app(database, lambda: None, Settings(database_url=None))
    stranger = connect(app)
    found = answered_otherwise(401, stranger, operations(app.openapi()), {})
    assert found == ["GET /forgotten/{id}"]

    def hidden(router):
        for each in router.routes:
            if inner := getattr(each, "original_router", None):
                yield from hidden(inner)
            elif not getattr(each, "include_in_schema", False):
                yield each.path

    outside = {path for router in (app.router, *ROUTERS) for path in hidden(router)}
    assert "/metrics" in outside
    assert outside <= UNDOCUMENTED
