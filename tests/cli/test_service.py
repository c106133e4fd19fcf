"""The commands that use the database."""

import re
import socket

from tailwatch.settings import Settings
from tailwatch.store import credentials
from tailwatch.store.database import connect


def test_tokens_are_created_before_any_serve_listed_and_revoked(tailwatch):
    first = tailwatch("token create batch").stdout
    second = tailwatch("token create auditor --role viewer --data-dir data").stdout
    assert re.fullmatch(r"tw_[\w-]{43}\n", first)
    assert re.search(r"batch +analyst.*\n.*auditor +viewer", tailwatch("token list").stdout)
    database = connect(Settings())
    with database.begin() as session:
        used = credentials.find(session, first.strip(), "token")
        browser = credentials.issue(session, kind="session", name="a", role="analyst", parent=used)

    assert 'did you mean "batch"?' in tailwatch("token revoke bacth", 2).stderr
    tailwatch("token revoke batch")
    with database() as session:
        valid = [
            bool(credentials.find(session, each.strip(), "token", "session"))
            for each in (first, browser, second)
        ]
    assert valid == [False, False, True]


def test_serve_keeps_to_loopback_unless_told_otherwise(tailwatch):
    assert Settings().host == "127.0.0.1"


def test_a_busy_port_is_refused(tailwatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        said = tailwatch(f"serve --port {taken.getsockname()[1]}", 2).stderr
    assert "Choose another with --port" in said


def test_faulty_settings_are_named(tailwatch, monkeypatch):
    assert "TAILWATCH_BROKER_URL" in tailwatch("worker", 2).stderr
    assert "cannot keep data in" in tailwatch("token create a --data-dir tape.csv/x", 2).stderr
    monkeypatch.setenv("TAILWATCH_WORKERS", "many")
    assert "workers: " in tailwatch("serve --port 0", 2).stderr
