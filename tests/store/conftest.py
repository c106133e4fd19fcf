import pytest

from tailwatch.settings import Settings
from tailwatch.store.database import open_database


@pytest.fixture
def settings(tmp_path):
    return Settings(data_dir=tmp_path / "data", database_url=None)


@pytest.fixture
def database(settings):
    return open_database(settings)
