import os

import pytest

# Tests run side by side, and BLAS's threads then spend their time waiting for one another.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SLOWEST_FIRST = ["test_install.py", "browser", "api"]
"""Each stays in one process: the last two share a server. Starting them early evens the load."""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    def group(item):
        file = item.nodeid.partition("::")[0]
        return next((name for name in SLOWEST_FIRST if name in file.split("/")), file)

    for item in items:
        item.add_marker(pytest.mark.xdist_group(group(item)))
    items.sort(key=lambda item: [*SLOWEST_FIRST, group(item)].index(group(item)))
