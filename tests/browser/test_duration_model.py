from playwright.sync_api import expect

from tests.browser.actions import choose, downloaded, drop, panel, press
from tests.shared_files import shared_file


def test_unemployment_spells_go_from_upload_to_laws_profit_and_scores(page):
    drop(page, "Histories", shared_file("reference/unemployment_spells.csv"))
    press(page, "Save history")
    page.get_by_role("link", name="Fit a model").click()
    choose(page, "Kind", "Time to default or prepayment")
    choose(page, "The exit is", "Prepayment or dormancy")
    choose(page, "Times are in", "Weeks")
    page.get_by_role("textbox", name="Formula").fill("age + ui + reprate + logwage")
    press(page, "Fit")
    expect(panel(page, "Coefficients")).to_contain_text("3,981.56")  # R's log-likelihood.
    page.get_by_role("tab", name="Compare laws").click()
    expect(panel(page, "Fit")).to_contain_text("4,012")

    page.get_by_role("tab", name="Profit").click()
    page.get_by_role("button", name="Fill in an example").click()
    page.get_by_role("textbox", name="Amount").fill("6300")
    press(page, "Run")
    expect(page.get_by_text("Month 5", exact=True)).to_be_visible()
    press(page, "Download each loan's figures")
    rows = downloaded(page, page.get_by_role("menuitem", name="CSV")).splitlines()
    assert len(rows) == 3344
    assert b"expected_profit" in rows[0]

    page.get_by_role("tab", name="Score").click()
    press(page, "Score")
    expect(panel(page, "Scores")).to_contain_text("Chance of prepayment")
