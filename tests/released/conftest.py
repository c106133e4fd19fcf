from pathlib import Path

import pytest

RELEASES = sorted(each.parent for each in Path(__file__).parent.glob("*/openapi.json"))
assert RELEASES


@pytest.fixture(scope="session", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder of what one release wrote."""
    return request.param
