import csv
import hashlib
import io

import pytest

from tailwatch.store import trail
from tests.access.people import PASSWORD, events, program, sign_in
from tests.service import TAPE, answer, problem, send_file, start, upload


def test_it_says_who_uploaded_ran_exported_and_deleted_what(admin, person):
    ann, bo = person("ann"), person("bo", role="viewer")
    tape = upload(ann, name="Q1", bank="North")
    path, run = f"/portfolios/{tape['id']}", start(program(ann), tape, name="Tail")
    for looked_at in path, run, "/portfolios":
        answer(bo.get(looked_at))
    answer(bo.get(f"{path}/rows"))
    bo.post("/downloads", json={"file_name": "Sectors.csv", "page_title": "Q1", "page": path})
    problem(bo.delete(path), 403)
    answer(ann.post(f"{run}/cancel"))
    assert ann.delete(run).status_code == ann.delete(path).status_code == 204
    assert admin.delete(ann.account).status_code == 204

    found = [each for each in events(admin, workspace_id="default") if each["action"] != "created"]
    assert [
        (each["actor"], each["action"], *(thing["name"] for thing in each["things"][:1]))
        for each in found
    ] == [
        ("ann", "uploaded", "North, Q1, version 1"),
        ("ann", "ran", "Tail"),
        ("bo", "read", "North, Q1, version 1"),
        ("bo", "exported", "Q1"),
        ("bo", "refused"),
        ("ann", "cancelled", "Tail"),
        ("ann", "deleted", "Tail"),
        ("ann", "deleted", "North, Q1, version 1"),
    ]
    uploaded, ran = found[:2]
    assert uploaded["things"][0]["file_sha256"] == hashlib.sha256(TAPE.encode()).hexdigest()
    assert (uploaded["detail"], uploaded["address"]) == ("tape.csv", "127.0.0.1")
    assert ran["via"] == "REST, token batch"
    assert tape["id"] in [each["id"] for each in ran["things"] if each["part"] == "used"]


def test_what_is_refused_or_repeated_is_not_recorded_as_done(admin):
    problem(send_file(admin, "/portfolios", "exposure,pd\n1,many\n"))
    admin.headers["Idempotency-Key"] = "once"
    assert upload(admin) == upload(admin)
    assert [each["action"] for each in events(admin)] == ["uploaded"]


def test_nothing_is_stored_or_handed_out_without_its_event(admin, monkeypatch):
    scenario = answer(admin.post("/scenarios", json={"name": "Slump"}), 201)["id"]

    def fail(*_, **__):
        raise OSError("no space left")

    with monkeypatch.context() as patch:
        patch.setattr(trail, "record", fail)
        assert send_file(admin, "/portfolios", TAPE).status_code >= 500
        assert admin.delete(f"/scenarios/{scenario}").status_code >= 500
        assert admin.get(f"/scenarios/{scenario}/export").status_code >= 500
    assert [answer(admin.get(each))["total"] for each in ("/portfolios", "/scenarios")] == [0, 1]


def test_no_secret_reaches_the_database_even_from_the_wrong_field(app, admin, person):
    ann = person("ann")
    token = program(ann).token["token"]
    problem(sign_in(app, PASSWORD, "ann"), 401)
    problem(sign_in(app, "ann", "a near miss"), 401)
    ann.delete(f"/admin/tokens/{token}")
    failures = events(admin, action="sign-in failed")
    assert [each["detail"] for each in failures] == ["no such account", "wrong password"]
    assert events(admin, action="refused")[0]["request"].endswith("/tokens/tw_…")
    kept = b"".join(path.read_bytes() for path in app.state.settings.data_dir.iterdir())
    assert b"wrong password" in kept
    for secret in PASSWORD, "a near miss", token, ann.cookies["tailwatch_session"]:
        assert secret.encode() not in kept


@pytest.mark.parametrize(
    ("query", "count"),
    [({"search": "åland 100%"}, 1), ({"actor": "ann"}, 2), ({"until": "2000-01-01"}, 0)],
)
def test_it_is_filtered_and_exported_as_text(admin, person, query, count):
    upload(person("ann"), TAPE, name="Åland 100%", file_name="=cmd.csv")
    assert len(events(admin, **query)) == count
    text = admin.get("/admin/audit/export", params=query).content.decode("utf-8-sig")
    details = [row["detail"] for row in csv.DictReader(io.StringIO(text))]
    assert details == ["'=cmd.csv", "password"][:count]
    assert events(admin)[-1]["detail"] == "Audit trail.csv"
