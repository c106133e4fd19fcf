"""A client for an app in this process, which starts much sooner than a server."""

import warnings

with warnings.catch_warnings(action="ignore"):  # Starlette would rather have httpx2 than httpx.
    from fastapi.testclient import TestClient

DASHBOARD = {"X-Tailwatch-Dashboard": "1"}


def connect(app, headers=None, site="http://localhost", address="127.0.0.1"):
    return TestClient(
        app, f"{site}/api/v1", headers=headers, follow_redirects=False, client=(address, 1)
    )
