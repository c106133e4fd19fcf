"""The rows are made from the models, so a new table is tested with no change here."""

import json
import shutil
import stat
import zipfile
from datetime import date, datetime
from pathlib import Path

import pytest
from alembic.script import ScriptDirectory
from sqlalchemy import JSON, inspect, text

from tailwatch.errors import InputError
from tailwatch.settings import Settings
from tailwatch.store import database as databases
from tailwatch.store.backup import restore as restoring
from tailwatch.store.backup import write
from tailwatch.store.backup.restore import restore
from tailwatch.store.backup.write import back_up
from tailwatch.store.database import make_engine, migrate
from tailwatch.store.tables import Base, UtcDateTime, new_id, now

TABLES = Base.metadata.tables
VALUES = {
    bool: [True, False],
    int: [0, 2**31 - 1],
    float: [0.1 + 0.2, -5e-324],
    bytes: [b"", b"\n" + bytes(range(256))],
    date: [date(1900, 1, 1), date(2024, 2, 29)],
    datetime: [now(), now().replace(microsecond=0)],
    str: ["007", "Å\n'\"\\ 💶"],
    dict: [{"z": 1e-300, "a": ["å\n", None, 2**70]}, []],
}
LATER_MIGRATION = """
from alembic import op
revision, down_revision = "later", "{head}"

def upgrade():
    op.execute("CREATE TABLE names (name TEXT)")
    op.execute("INSERT INTO names SELECT name FROM portfolios")
    if op.get_bind().dialect.name == "postgresql":
        op.execute("CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN END'")
        op.execute("CREATE TRIGGER t BEFORE DELETE ON names EXECUTE FUNCTION f()")
"""


@pytest.fixture
def new_engine(tmp_path, postgres):
    """On an empty database."""
    engines = []

    def make(kind):
        name, url = new_id(), postgres.new_database() if kind == "postgresql" else None
        engines.append(make_engine(Settings(data_dir=tmp_path / name, database_url=url)))
        return engines[-1]

    yield make
    for each in engines:
        each.dispose()


@pytest.fixture(params=["sqlite", "postgresql"])
def kind(request):
    return request.param


def cell(column, number):
    if column.nullable and number == 0:
        return None
    if column.foreign_keys:
        return cell(next(iter(column.foreign_keys)).column, number)
    if isinstance(column.type, JSON | UtcDateTime):
        return VALUES[dict if isinstance(column.type, JSON) else datetime][number]
    return VALUES[column.type.python_type][number]


def fill(engine):
    migrate(engine)
    with engine.begin() as connection:
        for table in Base.metadata.sorted_tables:
            rows = [{each.name: cell(each, number) for each in table.c} for number in (0, 1)]
            connection.execute(table.insert(), rows)
        connection.execute(TABLES["job_parts"].delete())
        connection.execute(TABLES["jobs"].update().values(parent_id=None))
        # A row that refers to a later one.
        connection.execute(TABLES["exercises"].update().values(previous_id=VALUES[str][1]))
    return engine


def contents(engine):
    with engine.connect() as connection:
        return {
            name: sorted(map(repr, map(tuple, connection.execute(table.select()))))
            for name, table in TABLES.items()
        }


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """A backup of SQLite, and what it should hold."""
    folder = tmp_path_factory.mktemp("saved")
    engine = fill(make_engine(Settings(data_dir=folder, database_url=None)))
    back_up(engine, folder / "backup")
    return folder / "backup", contents(engine)


def altered(path, folder, member, change):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(folder / "altered", "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return folder / "altered"


def test_every_cell_goes_from_sqlite_to_postgresql_and_back(
    saved, new_engine, tmp_path, monkeypatch
):
    monkeypatch.setattr(restoring, "BATCH_BYTES", 1)
    (path, expected), there, back = saved, new_engine("postgresql"), new_engine("sqlite")
    assert [name for name, rows in expected.items() if len(rows) < 2] == ["job_parts"]
    restore(there, path)
    assert contents(there) == expected
    back_up(there, tmp_path / "second")
    migrate(back)  # It still counts as empty.
    restore(back, tmp_path / "second")
    assert contents(back) == expected
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_a_backup_is_of_one_moment_and_without_scratch(kind, new_engine, tmp_path, monkeypatch):
    source, target, write_table = fill(new_engine(kind)), new_engine("sqlite"), write.write_table
    expected, jobs, parts = contents(source), TABLES["jobs"], TABLES["job_parts"]
    with source.begin() as connection:
        assistant = {each.name: cell(each, 1) for each in jobs.c} | {"id": "assistant"}
        connection.execute(jobs.insert(), assistant)
        connection.execute(parts.insert(), {each.name: cell(each, 1) for each in parts.c})

    def write_while_others_do(*arguments):
        with source.begin() as other:
            other.execute(TABLES["blob_chunks"].delete())
            other.execute(TABLES["workspaces"].insert(), {"name": new_id()})
        return write_table(*arguments)

    monkeypatch.setattr(write, "write_table", write_while_others_do)
    back_up(source, tmp_path / "backup")
    restore(target, tmp_path / "backup")
    assert contents(target) == expected
    assert contents(source)["blob_chunks"] == []


def test_a_restore_that_breaks_off_leaves_nothing_and_none_overwrites(
    kind, saved, new_engine, monkeypatch
):
    (path, expected), engine, read_table = saved, new_engine(kind), restoring.read_table

    def interrupted(archive, name, entry):
        if name == "exercises":
            raise KeyboardInterrupt
        return read_table(archive, name, entry)

    with monkeypatch.context() as patch:
        patch.setattr(restoring, "read_table", interrupted)
        with pytest.raises(KeyboardInterrupt):
            restore(engine, path)
    assert inspect(engine).get_table_names() == []
    restore(engine, path)
    with pytest.raises(InputError, match="already holds data"):
        restore(engine, path)
    assert contents(engine) == expected


def test_a_later_version_migrates_an_old_backup_but_not_the_reverse(
    kind, saved, new_engine, tmp_path, monkeypatch
):
    config, engine = databases.alembic_config(), new_engine(kind)
    head = ScriptDirectory.from_config(config).get_current_head()
    later = shutil.copytree(config.get_main_option("script_location"), tmp_path / "migrations")
    Path(later, "versions/later.py").write_text(LATER_MIGRATION.format(head=head))
    config.set_main_option("script_location", str(later))
    with monkeypatch.context() as patch:
        patch.setattr(databases, "alembic_config", lambda: config)
        migrate(engine)
        restore(engine, saved[0])
        with engine.connect() as connection:
            assert sorted(connection.scalars(text("SELECT name FROM names"))) == VALUES[str]
        assert back_up(engine, tmp_path / "new").tables["names"].rows == 2
    with pytest.raises(InputError, match="upgrade to restore it"):
        restoring.check(tmp_path / "new")


@pytest.mark.parametrize(
    ("member", "change", "said"),
    [
        ("tables/bank_figures", lambda old: old.replace(b"0.3", b"0.4"), "its checksum"),
        ("manifest.json", lambda old: old[:-9], "not a Tailwatch backup"),
        ("manifest.json", lambda _: json.dumps({"format_version": 2}), "a later Tailwatch"),
        ("manifest.json", lambda old: old.replace(b'"cet1"', b'"cet2"'), "not those of the schema"),
        ("manifest.json", lambda old: old.replace(b'"rows": 2', b'"rows": 3'), "lacks rows"),
    ],
)
def test_a_damaged_file_restores_nothing(saved, new_engine, tmp_path, member, change, said):
    engine = new_engine("sqlite")
    with pytest.raises(InputError, match=said):
        restore(engine, altered(saved[0], tmp_path, member, change))
    assert inspect(engine).get_table_names() == []


def test_a_backup_that_fails_leaves_no_file(new_engine, tmp_path, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(write, "write_table", full_disk)
    with pytest.raises(InputError, match="No space left"):
        back_up(fill(new_engine("sqlite")), tmp_path / "backup")
    assert list(tmp_path.glob("backup*")) == []
