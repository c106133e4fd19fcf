"""One real server for all these tests, and an empty workspace on it for each."""

import pytest
from sqlalchemy import func, select

from tailwatch.settings import Settings
from tailwatch.store import credentials
from tailwatch.store.database import connect
from tailwatch.store.tables import Base, Workspace, new_id
from tests.servers import Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    one_worker = {"TAILWATCH_WORKERS": 1, "TAILWATCH_SHORT_WORKERS": 0}
    with Server(tmp_path_factory.mktemp("data"), env=one_worker) as running:
        yield running
    assert "Traceback" not in running.log, running.log


@pytest.fixture(scope="session")
def database(server):
    return connect(Settings(data_dir=server.data_dir, database_url=None))


@pytest.fixture
def new_client(server, database):
    """Makes a client in the named workspace of this test."""
    own, clients = new_id(), []

    def make(role="analyst", workspace="first"):
        with database.begin() as session:
            session.merge(Workspace(id=own + workspace, name=own + workspace))
            session.flush()
            token = credentials.issue(
                session, kind="token", name=role, role=role, workspace_id=own + workspace
            )
        clients.append(server.connect(token))
        return clients[-1]

    yield make
    for each in clients:
        each.close()


@pytest.fixture
def client(new_client):
    return new_client()


@pytest.fixture
def row_counts(database):
    def count():
        with database() as session:
            return {
                name: session.scalar(select(func.count()).select_from(table))
                for name, table in Base.metadata.tables.items()
                if name != "audit_events"  # It only ever grows.
            }

    return count
