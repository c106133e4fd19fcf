import pytest

from tailwatch.store.database import open_database


@pytest.fixture
def settings(settings_of_either_database):
    return settings_of_either_database


@pytest.fixture
def database(settings):
    opened = open_database(settings)
    yield opened
    opened.kw["bind"].dispose()
