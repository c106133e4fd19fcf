import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tailwatch.api.app import DASHBOARD
from tests.servers import Server
from tests.shared_files import unavailable

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
STAY_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
PATIENCE_MILLISECONDS = 60_000


@pytest.fixture(scope="package")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        unavailable("Chromium is not on PATH")
    if not (DASHBOARD / "index.html").exists():
        unavailable("the dashboard is not built; run python3 dev.py build")
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=STAY_OFFLINE)


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("data"), "--demo") as running:
        yield running


@pytest.fixture
def own_sites(server):
    return (server.url,)


@pytest.fixture
def visitor(browser, server, own_sites):
    """A page that fails its test on a script error, a blocked resource or a call to the outside."""
    context = browser.new_context(base_url=server.url, viewport={"width": 1440, "height": 900})
    context.set_default_timeout(PATIENCE_MILLISECONDS)
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
    own = (*own_sites, "blob:", "data:")
    page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def page(visitor, server):
    """Signed in, and still blank: the overview's charts would cost each test seconds."""
    secret, headers = server.sign_in_link.partition("#")[2], {"X-Tailwatch-Dashboard": "1"}
    assert visitor.request.post("/api/v1/session", data={"token": secret}, headers=headers).ok
    return visitor
