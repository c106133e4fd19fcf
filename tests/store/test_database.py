import multiprocessing
import os
import stat
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from tailwatch.errors import InputError
from tailwatch.series import Series
from tailwatch.settings import Settings
from tailwatch.store import credentials, series
from tailwatch.store.database import SQLITE_FILE, open_database
from tailwatch.store.tables import DEFAULT_WORKSPACE, Base


def test_the_migrations_give_the_models_schema(database):
    with database.begin() as session:
        connection = session.connection()
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_processes_that_start_together_migrate_one_at_a_time(settings):
    fork = multiprocessing.get_context("fork")
    processes = [fork.Process(target=open_database, args=[settings]) for _ in range(3)]
    for each in processes:
        each.start()
    assert [each.join() or each.exitcode for each in processes] == [0, 0, 0]


def test_a_database_from_a_later_version_is_refused(database, settings):
    with database.begin() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="written by a later Tailwatch"):
        open_database(settings)


def test_a_file_that_is_no_database_is_refused_and_left_alone(tmp_path):
    (tmp_path / SQLITE_FILE).write_text("notes " * 100)
    with pytest.raises(InputError, match="not a database"):
        open_database(Settings(data_dir=tmp_path, database_url=None))
    assert (tmp_path / SQLITE_FILE).read_text() == "notes " * 100


@pytest.mark.parametrize("url", ["mysql://a:secret@b/c", "secret", "sqlite:///:memory:"])
def test_a_wrong_address_is_refused_without_being_repeated(url):
    with pytest.raises(InputError, match="must look like") as refusal:
        open_database(Settings(database_url=url))
    assert "secret" not in str(refusal.value)


@pytest.mark.skipif(os.name != "posix", reason="file modes are POSIX's")
def test_only_its_owner_can_read_the_data(tmp_path):
    open_database(settings := Settings(data_dir=tmp_path / "data", database_url=None))
    for path in (settings.data_dir, *settings.data_dir.iterdir()):
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0, path


def test_links_end_when_they_expire_or_are_replaced(database):
    with database.begin() as session:
        old, new = credentials.issue_link(session), credentials.issue_link(session)
        expired = credentials.issue(
            session, kind="link", name="a", role="admin", lifetime=timedelta(seconds=-1)
        )
        valid = [bool(credentials.find(session, each, "link")) for each in (old, new, expired)]
    assert valid == [False, True, False]


def test_writers_at_the_same_moment_get_a_version_each(database):
    def add(value):
        with database.begin() as session:
            added = Series.of("gdp", {"2020": float(value)})
            return series.add(session, DEFAULT_WORKSPACE, added, notices=[]).version

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(add, range(12))) == list(range(1, 13))
