import unicodedata
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from tailwatch.store import credentials, passwords, throttle
from tailwatch.store.tables import Account, Credential, SignInCount, now
from tests.access.people import PASSWORD, program, role, sign_in
from tests.in_process import DASHBOARD, connect
from tests.service import answer, problem, upload

OTHER = "quite another phrase"


def test_a_password_is_kept_as_argon2id_at_the_cost_that_rfc_9106_recommends(monkeypatch):
    monkeypatch.undo()
    assert passwords.hash_new(PASSWORD, "ann").startswith("$argon2id$v=19$m=65536,t=3,p=4$")


def test_signing_in_does_not_tell_which_accounts_exist(app, admin, person, database):
    person("Ann")
    answer(admin.patch(person("bo").account, json={"disabled": True}))
    tries = [("ann", OTHER), ("nobody", PASSWORD), ("bo", PASSWORD), ("nobody", "decoy")]
    assert len({problem(sign_in(app, *each), 401)["detail"] for each in tries}) == 1
    assert answer(sign_in(app, "ANN", unicodedata.normalize("NFD", PASSWORD)))["name"] == "ann"
    with database() as session:
        assert len(set(session.scalars(select(Account.password_hash)))) == 2  # Salted.


@pytest.mark.parametrize(
    ("asked", "status", "said"),
    [
        ({"password": "too short"}, 422, "from 12 to 200"),
        ({"password": "bobobobobo1212"}, 422, "too easy"),
        ({"name": "Local user"}, 422, "one word"),
        ({"name": "ANN"}, 409, "already"),
        ({"single_sign_on": True}, 422, "either"),
        ({"workspace_ids": ["nowhere"]}, 404, "nowhere"),
    ],
)
def test_a_faulty_account_is_refused(admin, person, asked, status, said):
    person("ann")
    asked = {"name": "bo", "password": PASSWORD, **asked}
    refusal = problem(admin.post("/admin/accounts", json=asked), status)
    assert said in refusal["detail"]
    assert asked["password"] not in str(refusal)
    assert answer(admin.get("/admin/accounts"))["total"] == 1


def test_wrong_passwords_shut_one_address_out_for_a_while(app, person, database):
    person("ann")
    assert [sign_in(app, "ann", OTHER).status_code for _ in range(6)] == [401] * 5 + [429]
    refused = sign_in(app, "ann")
    assert "15 minutes" in problem(refused, 429)["detail"]
    assert 0 < int(refused.headers["retry-after"]) <= 900
    answer(sign_in(app, "ann", address="127.0.0.2"))
    with database.begin() as session:
        session.execute(update(SignInCount).values(until=now() - timedelta(seconds=1)))
    answer(sign_in(app, "ann"))


def test_many_addresses_or_many_names_are_limited_too(app, admin, person, monkeypatch):
    monkeypatch.setattr(throttle, "PER_NAME", 3)
    monkeypatch.setattr(throttle, "PER_ADDRESS", 3)
    ann = person("ann")
    assert {sign_in(app, "ann").status_code for _ in range(4)} == {200}
    spread = [sign_in(app, "ann", OTHER, address=f"127.0.1.{n}").status_code for n in range(4)]
    assert spread == [sign_in(app, f"guess{n}").status_code for n in range(4)] == [401] * 3 + [429]
    answer(admin.patch(ann.account, json={"password": OTHER}))
    answer(sign_in(app, "ann", OTHER, address="127.0.1.9"))


def test_a_change_to_an_account_counts_from_the_next_request(admin, person):
    ann = person("ann")
    batch = program(ann)
    for change, roles in [
        ({"role": "viewer"}, ("viewer", "viewer")),
        ({"role": "admin"}, ("admin", "analyst")),
    ]:
        answer(admin.patch(ann.account, json=change))
        assert (role(ann), role(batch)) == roles


@pytest.mark.parametrize("change", [{"disabled": True}, {"password": OTHER}, None])
def test_sessions_and_tokens_end_for_good(admin, person, change):
    ann = person("ann")
    batch, tape = program(ann), upload(ann)
    if change:
        answer(admin.patch(ann.account, json=change))
        answer(admin.patch(ann.account, json={"disabled": False}))
    else:
        assert admin.delete(ann.account).status_code == 204
    assert (role(ann), role(batch)) == (None, None)
    answer(admin.get(f"/portfolios/{tape['id']}"))


def test_changing_ones_password_needs_the_old_one_and_ends_other_sessions(app, person):
    ann, elsewhere = person("ann", role="viewer"), connect(app)
    answer(elsewhere.post("/session", json={"name": "ann", "password": PASSWORD}))
    batch, change = program(ann), {"current": PASSWORD, "new": OTHER}
    problem(ann.put("/session/password", json=change | {"current": OTHER}))
    problem(batch.put("/session/password", json=change), 403)
    assert ann.put("/session/password", json=change).status_code == 204
    assert (role(ann), role(elsewhere), role(batch)) == ("viewer", None, "viewer")
    assert [sign_in(app, "ann", each).status_code for each in (PASSWORD, OTHER)] == [401, 200]


def test_the_first_admin_ends_the_link_and_the_last_cannot_go(app, database, person):
    with database.begin() as session:
        link = {"token": credentials.issue_link(session)}
    local = connect(app, DASHBOARD)
    answer(local.post("/session", json=link))
    person("bo")
    assert role(local) == "admin"
    ann = person("ann", role="admin")
    assert role(local) is None
    problem(local.post("/session", json=link), 401)
    with database.begin() as session:
        assert credentials.issue_link(session) is None
    for change in {"role": "analyst"}, {"disabled": True}:
        assert "last admin" in problem(ann.patch(ann.account, json=change), 409)["detail"]
    problem(ann.delete(ann.account), 409)
    assert role(ann) == "admin"


def test_a_token_is_shown_once_expires_and_can_be_revoked(admin, person, database):
    ann, bo = person("ann"), person("bo")
    first, second, old = (program(ann, days=1) for _ in range(3))
    assert "tw_" not in ann.get("/tokens").text + admin.get("/admin/tokens").text
    assert answer(bo.get("/tokens"))["items"] == []
    problem(bo.delete(f"/tokens/{first.token['id']}"), 404)
    assert [role(each) for each in (first, second, old)] == ["analyst"] * 3

    ann.delete(f"/tokens/{first.token['id']}")
    admin.delete(f"/admin/tokens/{second.token['id']}")
    with database.begin() as session:
        stored = session.get_one(Credential, old.token["id"])
        assert round((stored.expires_at - stored.created_at) / timedelta(hours=1)) == 24
        stored.expires_at = now()
    assert [role(each) for each in (first, second, old)] == [None] * 3
    assert [each["expired"] for each in answer(ann.get("/tokens"))["items"]] == [True]


def test_a_token_gives_nothing_higher_or_longer_than_itself(app, person):
    ann = person("ann")
    problem(ann.post("/tokens", json={"name": "a", "role": "admin"}), 403)
    parent = program(ann, role="viewer", days=1)
    problem(parent.post("/tokens", json={"name": "a", "role": "analyst"}), 403)
    child, browser = program(parent, days=700), connect(app, DASHBOARD)
    assert child.token["expires_at"] == parent.token["expires_at"]
    assert (
        answer(browser.post("/session", json={"token": child.token["token"]}))["role"] == "viewer"
    )
    problem(child.delete(f"/tokens/{parent.token['id']}"), 404)
    ann.delete(f"/tokens/{parent.token['id']}")
    assert (role(child), role(browser)) == (None, None)


def test_a_member_moves_between_her_own_workspaces_only(admin, person):
    north, south = (
        answer(admin.post("/admin/workspaces", json={"name": name}), 201)["id"]
        for name in ("North", "South")
    )
    problem(admin.post("/admin/workspaces", json={"name": "north"}), 409)
    ann = person("ann", workspace_ids=["default", north])
    stays = program(ann)
    problem(ann.put("/session/workspace", json={"workspace_id": south}), 404)
    problem(stays.put("/session/workspace", json={"workspace_id": north}), 404)
    answer(ann.put("/session/workspace", json={"workspace_id": north}))
    tape, batch = upload(ann), program(ann)
    assert [answer(each.get("/portfolios"))["total"] for each in (batch, stays)] == [1, 0]
    stale_tab = ann.post("/scenarios", json={}, headers={"X-Tailwatch-Workspace": "default"})
    assert '"North"' in problem(stale_tab, 409)["detail"]

    assert "members" in problem(admin.delete(f"/admin/workspaces/{north}"), 409)["detail"]
    answer(admin.patch(ann.account, json={"workspace_ids": ["default"]}))
    assert (role(ann), role(batch), role(stays)) == (None, None, "analyst")
    assert "data" in problem(admin.delete(f"/admin/workspaces/{north}"), 409)["detail"]
    assert person("bo", workspace_ids=[north]).get(f"/portfolios/{tape['id']}").is_success
    assert admin.delete(f"/admin/workspaces/{south}").status_code == 204
