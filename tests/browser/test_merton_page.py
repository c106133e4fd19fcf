from playwright.sync_api import expect

from tests.browser.actions import downloaded, drop, panel, press

FIRMS = "firm,year,equity,volatility (%),debt\nA,2021,3,0.8,10\nB,2021,,0.8,10\nA,2020,5,0.6,10\n"


def test_a_table_of_firms_becomes_series(page, tmp_path):
    (tmp_path / "firms.csv").write_text(FIRMS)
    drop(page, "Histories", tmp_path / "firms.csv")
    press(page, "Save history")
    page.get_by_role("link", name="Merton PDs").click()
    page.get_by_label("Rate, % a year").fill("5")
    press(page, "Fractions")
    expect(page.get_by_text("12.7%").first).to_be_visible()  # Hull's example.
    expect(panel(page, "Rows that could not be solved")).to_contain_text("equity is missing")
    press(page, "Each firm's figures")
    assert b"asset_value" in downloaded(page, page.get_by_role("menuitem", name="CSV"))
    press(page, "Save 3 series")
    expect(page.get_by_role("link", name="Merton PD, median", exact=True)).to_be_visible()
