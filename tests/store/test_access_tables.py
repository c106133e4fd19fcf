"""What each kind of database must itself uphold."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import text
from sqlalchemy.exc import DBAPIError

from tailwatch.settings import Settings
from tailwatch.store import accounts, audit, credentials, throttle, trail
from tailwatch.store.backup.restore import restore
from tailwatch.store.backup.write import back_up
from tailwatch.store.database import open_database

REWRITES = {
    "sqlite": "INSERT OR REPLACE INTO audit_events SELECT * FROM audit_events",
    "postgresql": "TRUNCATE audit_events",
}


def test_the_audit_trail_is_append_only_also_after_a_restore(
    database, settings, postgres, tmp_path
):
    url = postgres.new_database() if settings.database_url else None
    databases = database, open_database(Settings(data_dir=tmp_path / "new", database_url=url))
    source, target = (each.kw["bind"] for each in databases)
    with trail.kept(trail.Trail(actor="Åsa")), database.begin() as session:
        ann = accounts.add(session, accounts.NewAccount(name="ann", single_sign_on=True))
        token = credentials.issue(session, kind="token", name="a", role="admin", account_id=ann.id)
    back_up(source, tmp_path / "backup")
    restore(target, tmp_path / "backup")

    changes = (
        "UPDATE audit_events SET actor = 'bo'",
        "DELETE FROM audit_events",
        REWRITES[source.name],
    )
    for database in databases:
        for change in changes:
            with pytest.raises(DBAPIError, match="append-only"), database.begin() as session:
                session.execute(text(change))
        with trail.kept(trail.Trail(actor="Åsa")), database.begin() as session:
            assert credentials.role_of(credentials.find(session, token, "token")) == "analyst"
            accounts.remove(session, accounts.named(session, "ann"))
        with database() as session:
            found, _ = audit.newest_first(session, audit.AuditFilter(search="åsa"))
            assert [each.action for each in found] == ["deleted", "created", "created"]
            assert credentials.tokens(session) == []
    target.dispose()


def test_tries_at_the_same_moment_get_no_further_than_tries_in_a_row(database):
    def is_let_through(_):
        try:
            throttle.count_try(database, "ann", "127.0.0.1")
        except throttle.ThrottledError:
            return False
        return True

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(is_let_through, range(16))) == throttle.PER_NAME_AND_ADDRESS
