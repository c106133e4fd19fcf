import os

import pytest

from tailwatch.settings import Settings
from tests.backends import Postgres

SLOWEST_FIRST = ["test_install.py", "browser", "api", "test_faults.py"]
"""Each stays in one process: all but the first share servers. Starting early evens the load."""


@pytest.fixture(scope="session")
def postgres():
    if os.name != "posix":
        pytest.skip("the tests start PostgreSQL only on POSIX systems")
    with Postgres() as running:
        yield running


@pytest.fixture(params=["sqlite", "postgresql"])
def settings_of_either_database(request, tmp_path):
    """An empty one of each kind."""
    is_sqlite = request.param == "sqlite"
    url = None if is_sqlite else request.getfixturevalue("postgres").new_database()
    return Settings(data_dir=tmp_path / "data", database_url=url, broker_url=None)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    def group(item):
        file = item.nodeid.partition("::")[0]
        return next((name for name in SLOWEST_FIRST if name in file.split("/")), file)

    for item in items:
        item.add_marker(pytest.mark.xdist_group(group(item)))
    items.sort(key=lambda item: [*SLOWEST_FIRST, group(item)].index(group(item)))
