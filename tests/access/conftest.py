"""One app in this process, with a new database for each test."""

import shutil

import pytest
from pwdlib import PasswordHash
from pwdlib.hashers.argon2 import Argon2Hasher

from tailwatch.api.app import create_app
from tailwatch.settings import Settings
from tailwatch.store import credentials, passwords
from tailwatch.store.database import make_engine, open_database
from tests.access.people import PASSWORD
from tests.in_process import DASHBOARD, connect
from tests.service import answer


@pytest.fixture(scope="session")
def blank(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blank")
    database = open_database(Settings(data_dir=folder, database_url=None))
    database.kw["bind"].dispose()
    return folder, create_app(database, lambda: None)


@pytest.fixture
def app(blank, tmp_path):
    folder, app = blank
    settings = Settings(data_dir=shutil.copytree(folder, tmp_path / "data"), database_url=None)
    app.state.settings = settings
    app.state.database.configure(bind=(engine := make_engine(settings)))
    yield app
    engine.dispose()


@pytest.fixture
def database(app):
    return app.state.database


@pytest.fixture(autouse=True)
def cheap_hashes(monkeypatch):
    cheap = Argon2Hasher(time_cost=1, memory_cost=8, parallelism=1)
    monkeypatch.setattr(passwords, "_hasher", PasswordHash([cheap]))
    monkeypatch.setattr(passwords, "_decoy", lambda: cheap.hash("decoy"))


@pytest.fixture
def admin(app, database):
    with database.begin() as session:
        secret = credentials.issue(session, kind="token", name="setup", role="admin")
    return connect(app, {"Authorization": f"Bearer {secret}"})


@pytest.fixture
def person(app, admin):
    """Adds an account, and gives a browser that is signed in to it."""

    def add(name, **account):
        asked = {"name": name, "password": PASSWORD, **account}
        id = answer(admin.post("/admin/accounts", json=asked), 201)["id"]
        browser = connect(app, DASHBOARD)
        answer(browser.post("/session", json={"name": name, "password": PASSWORD}))
        browser.account = f"/admin/accounts/{id}"
        return browser

    return add
