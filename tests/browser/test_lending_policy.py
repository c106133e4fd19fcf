import pytest
from playwright.sync_api import expect

from tests.browser.actions import choose, drop, panel, press
from tests.shared_files import shared_file

TERMS = {"granting": ["INCOME", "MAJORDRG", "TRADACCT", "ACBINQ"], "default": ["INCOME", "CPT30C"]}


def test_the_card_applications_go_from_upload_to_a_frontier_and_a_portfolio(page, server):
    drop(page, "Histories", shared_file("data/histories/card_applications.csv"))
    expect(panel(page, "Columns")).to_contain_text("13,444 rows")
    press(page, "Save history")
    page.get_by_role("link", name="Fit a model").click()
    choose(page, "Kind", "Granting and default")
    choose(page, "Granted", "CARDHLDR")
    for equation, columns in TERMS.items():
        for column in columns:
            page.get_by_label(f"{column} explains {equation}", exact=True).check()
    press(page, "Fit")
    page.get_by_role("tab", name="Frontier").click()
    page.get_by_label("LGD, %").fill("100")
    press(page, "Run")
    expect(panel(page, "The frontier")).to_contain_text("Actual book: expected loss")
    actual = panel(page, "Each cut-off").get_by_role("row", name="Actual book")
    expect(actual).to_contain_text("10,499")

    press(page, "Save a book as a portfolio")
    choose(page, "Book", "Actual book")
    page.get_by_label("Months for which the loans were followed").fill("12")
    press(page, "Save portfolio")
    page.wait_for_url("**/portfolios/*")
    summary = server.client.get(f"/portfolios/{page.url.rsplit('/', 1)[1]}").json()["summary"]
    # The file has 996 defaults, and a fit with a constant nearly gives their number back.
    assert (summary["rows"], summary["expected_loss"]) == (10_499, pytest.approx(996, rel=0.01))
