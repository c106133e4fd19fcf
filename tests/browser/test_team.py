"""From the laptop's link to a team, on a server of its own: the first admin ends the link."""

import socket

import pytest
from playwright.sync_api import expect

from tests.browser.actions import choose, downloaded, panel, pick_several, press
from tests.identity_provider import QUIET, identity_provider
from tests.servers import Server
from tests.service import problem, upload

PASSWORD, VIEWER = "plum kettle orbit", "bo@bank.test"


@pytest.fixture(scope="module")
def provider():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with identity_provider(f"http://127.0.0.1:{port}") as running:
        running.client.put("/users/bo", json={"email": VIEWER, "email_verified": True})
        yield running


@pytest.fixture(scope="module")
def server(provider, tmp_path_factory):
    env = {f"TAILWATCH_{name.upper()}": value for name, value in provider.settings.items()}
    env |= {"TAILWATCH_LOG_LEVEL": "debug", "TAILWATCH_WORKERS": 1}
    port = provider.settings["public_url"].rpartition(":")[2]
    with Server(tmp_path_factory.mktemp("team"), "--port", port, env=env) as running:
        yield running


@pytest.fixture
def own_sites(server, provider):
    return server.url, provider.settings["oidc_issuer"]


def go(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def enter(page, **fields):
    for label, text in fields.items():
        page.get_by_label(label, exact=True).fill(text)


def sign_in(page, password):
    enter(page, Name="ann", Password=password)
    press(page, "Sign in")


@QUIET
def test_an_admin_sets_up_a_team_and_sees_what_its_viewer_took(page, server, provider):
    page.goto("/admin")
    page.get_by_role("tab", name="Workspaces").click()
    press(page, "New workspace")
    enter(page, Name="<b>North")
    press(page, "Create")
    expect(page.get_by_role("dialog")).to_have_count(0)
    page.get_by_role("tab", name="Accounts").click()
    press(page, "New account")
    enter(page, Name=VIEWER)
    choose(page, "Role", "Viewer")
    choose(page, "Signs in with", "Single sign-on")
    pick_several(page, "Workspaces", ["<b>North"])
    press(page, "Create")
    expect(page.get_by_role("row", name=VIEWER)).to_contain_text("Viewer<b>NorthSingle sign-on")
    press(page, "New account")
    enter(page, Name="ann", Password=PASSWORD)
    choose(page, "Role", "Admin")
    pick_several(page, "Workspaces", ["<b>North", "Default"])
    expect(page.get_by_text("The first admin ends the printed sign-in link")).to_be_visible()
    press(page, "Create")

    page.wait_for_url("**/sign-in")
    sign_in(page, "a near miss")
    expect(page.get_by_role("alert")).to_contain_text("The name or the password is wrong")
    sign_in(page, PASSWORD)
    page.get_by_role("tab", name="Tokens").click()
    press(page, "New token")
    enter(page, Name="batch")
    press(page, "Create")
    token = page.get_by_role("dialog", name="Your new token").locator("pre").inner_text()
    press(page, "Done")
    with server.connect(token) as batch:
        tape = upload(batch, name="Mortgages")["id"]
        page.get_by_role("row", name="batch").get_by_role("button", name="Revoke").click()
        page.get_by_role("dialog").get_by_role("button", name="Revoke").click()
        expect(page.get_by_role("row", name="batch")).to_have_count(0)
        problem(batch.get("/portfolios"), 401)
    choose(page, "Workspace", "Default")
    expect(page.get_by_text("No file at hand?")).to_be_visible()
    go(page, "Portfolios")
    expect(page.get_by_text("No portfolios yet")).to_be_visible()
    press(page, "Sign out")
    page.wait_for_url("**/sign-in")

    page.goto(f"/portfolios/{tape}")
    go(page, "Sign in with single sign-on")
    page.locator("input[name=sub]").fill("bo")
    page.locator("input[name=sub]").press("Enter")
    expect(page.get_by_role("heading", name="Mortgages")).to_be_visible()
    for role, name in ("button", "Run"), ("button", "Delete"), ("link", "Administration"):
        expect(page.get_by_role(role, name=name, exact=True)).to_have_count(0)
    with page.expect_response("**/downloads"):
        assert b"Retail" in downloaded(page, page.get_by_label("Exposure by sector as CSV"))
    go(page, "Portfolios")
    expect(page.get_by_role("heading", name="Portfolios", level=1)).to_be_visible()
    expect(page.locator("input[type=file]")).to_have_count(0)
    page.goto("/runs/new")
    expect(page.get_by_role("heading", name="This page is for analysts")).to_be_visible()
    cookie = next(e["value"] for e in page.context.cookies() if e["name"] == "tailwatch_session")
    press(page, "Sign out")

    sign_in(page, PASSWORD)
    go(page, "Administration")
    page.get_by_role("tab", name="Audit trail").click()
    rows = panel(page, "Audit trail").locator("tbody tr")
    for action, said in ("Uploaded", ["ann", "Mortgages"]), ("Exported", [VIEWER, ".csv"]):
        choose(page, "Action", action)
        for words in action, *said:
            expect(rows).to_contain_text([words])
        expect(rows).to_have_count(1)

    assert "/session/oidc/callback" in server.log
    from_provider = provider.seen["/oauth2/token"]["code"], provider.settings["oidc_client_secret"]
    for secret in PASSWORD, "a near miss", token, cookie, *from_provider:
        assert secret not in server.log
