import io
import json
import re

import pytest

from tailwatch.settings import Settings
from tailwatch.store import accounts, credentials, passwords
from tailwatch.store.database import connect


@pytest.fixture
def typed(monkeypatch):
    return lambda text: monkeypatch.setattr("sys.stdin", io.StringIO(f"{text}\n"))


def test_a_team_is_set_up_and_the_audit_trail_shows_it(tailwatch, typed):
    tailwatch("workspace create North")
    typed("short")
    assert "from 12 to 200" in tailwatch("user create ann", 2).stderr
    typed("plum kettle orbit")
    tailwatch("user create Ann --role admin --workspace north")
    assert '"North"?' in tailwatch("user create bo --sso --workspace Nort", 2).stderr
    assert re.search(r"ann +admin +North +password +never", tailwatch("user list").stdout)
    assert re.search(r"North +\w+ +ann", tailwatch("workspace list").stdout)
    assert "not a member" in tailwatch("token create batch --user ann", 2).stderr
    token = tailwatch("token create batch --user ann --workspace North --days 7").stdout.strip()
    with (database := connect(Settings()))() as session:
        assert passwords.matches("plum kettle orbit", accounts.named(session, "ann").password_hash)
        assert credentials.find(session, token, "token").workspace.name == "North"

    assert "still has members" in tailwatch("workspace delete North", 2).stderr
    tailwatch("user change ann --disable")
    with database() as session:
        assert credentials.find(session, token, "token") is None
    tailwatch("user delete ann")
    tailwatch("workspace rename North South")
    tailwatch("workspace delete South")
    found = json.loads(tailwatch("audit --json").stdout)["items"][::-1]
    assert [(each["action"], each["things"][0]["name"]) for each in found] == [
        ("created", "North"),
        ("created", "ann"),
        ("created", "batch"),
        ("changed", "ann"),
        ("deleted", "ann"),
        ("changed", "South"),
        ("deleted", "South"),
    ]
    assert all(each["actor"].startswith("system user") for each in found)
    assert "disabled" in tailwatch("audit --action changed --search ann").stdout
    assert "since" in tailwatch("audit --since yesterday", 2).stderr


def test_a_backup_and_a_restore_are_in_the_audit_trail(tailwatch):
    tailwatch("token create batch")
    tailwatch("backup copy.zip")
    tailwatch("restore copy.zip --data-dir new")
    for folder, last in ("data", "exported"), ("new", "restored"):
        found = json.loads(tailwatch(f"audit --json --data-dir {folder}").stdout)["items"]
        assert [each["action"] for each in found] == [last, "created"]
        assert "copy.zip" in found[0]["detail"]
