import json

import pytest
from playwright.sync_api import expect

from tests.browser.actions import add, downloaded, drop, panel, press
from tests.shared_files import shared_file

BANK = "Deutsche Bank AG"


def download(page, what):
    press(page, "Download")
    return downloaded(page, page.get_by_role("menuitem", name=what))


def test_the_printed_link_leads_to_who_is_at_risk_under_what_and_why(visitor, server):
    page = visitor
    page.goto(server.sign_in_link)
    first = panel(page, "Banks at risk").get_by_role("row").nth(1)
    expect(first).to_contain_text("Demo Fastighetsbank")
    expect(panel(page, "Banks at risk")).to_contain_text("Under Extreme GDP and rate shock")
    why = panel(page, "Why: where the losses of Demo Fastighetsbank come from")
    why.get_by_role("link", name="Real estate and finance").click()
    expect(panel(page, "Contributions by borrower").get_by_role("row")).to_have_count(23)


def test_the_european_banks_go_from_upload_to_overview_to_report(page, server, tmp_path):
    drop(page, "Portfolios", shared_file("data/portfolios/eba_2016_banks.csv"))
    press(page, "Save portfolio")
    page.get_by_role("link", name="Stress test", exact=True).wait_for()
    drop(page, "Banks", shared_file("data/portfolios/eba_2016_capital.csv"))
    press(page, "Save 51 rows")
    page.get_by_role("link", name="New exercise").click()
    add(page, "Portfolios", "eba_2016_banks")
    page.keyboard.press("Escape")
    expect(page.get_by_text("Capital is known for 51 of 51 banks")).to_be_visible()
    page.get_by_label("Leverage ratio hurdle").fill("2")
    press(page, "Run")

    expect(panel(page, "Banks at risk")).to_contain_text("Leverage ratio against 2%")
    expect(panel(page, "Margin to the hurdle").locator(".heatmap-label")).to_have_count(12)
    result = json.loads(download(page, "Whole result as JSON"))
    own = result["scenarios"][0]["banks"][BANK]
    # Its capital and total assets in the file, to the nearest million.
    lacking = own["loss"]["levels"][-1]["var"] - (52_430 - 0.02 * 1_629_130)
    assert own["capital"]["tail_shortfall"]["value"] == pytest.approx(lacking, abs=1)

    page.get_by_role("tab", name="Why").click()
    panel(page, "Contributions by bank").get_by_role("link", name=BANK).click()
    panel(page, "Contributions by sector").get_by_role("link", name="Corporates").click()
    expect(panel(page, "Contributions by borrower")).to_contain_text("total of Corporates")

    (report := tmp_path / "report.html").write_bytes(download(page, "Report for a committee"))
    # The demo's exercise is to stay the latest, for the home page.
    server.client.delete(page.url.removeprefix(server.url).partition("?")[0]).raise_for_status()
    paper = page.context.new_page()
    paper.goto(report.as_uri())
    paper.wait_for_selector("body[data-drawn]")
    text = paper.locator("body").inner_text()
    assert all(bank in text for bank in result["balances"])
    assert "eba_2016_capital.csv" in text
