import re

from playwright.sync_api import expect

from tests.service import ENDLESS, answer, long_tape, start, upload


def test_a_page_follows_its_run_on_a_held_request(page, server):
    portfolio = upload(server.client, long_tape(), name="Followed")
    run = start(server.client, portfolio, **ENDLESS)
    with page.expect_request(re.compile(r"/jobs\?state=\w+&wait=")):
        page.goto(run.replace("simulations", "runs"))
    answer(server.client.post(f"{run}/cancel"))
    expect(page.get_by_text("This run was cancelled")).to_be_visible()
    page.goto("about:blank")
    for path in (run, f"/portfolios/{portfolio['id']}"):
        server.client.delete(path).raise_for_status()


def test_the_api_s_docs_work_offline_for_a_signed_in_browser(page):
    page.goto("/docs#/series/refresh_derived_series")
    page.get_by_role("button", name="Try it out").click()
    with page.expect_response("**/series/derived/refresh") as answered:
        page.get_by_role("button", name="Execute").click()
    assert answered.value.status == 200
