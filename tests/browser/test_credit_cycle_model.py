import re

from playwright.sync_api import expect

from tests.browser.actions import choose, drop, panel, pick_several, press
from tests.shared_files import shared_file


def test_a_credit_cycle_is_fitted_tested_and_changed(page):
    drop(page, "Series", shared_file("reference/canada.csv"))
    page.get_by_role("button", name=re.compile(r"Add [1-9]\d* series")).click()
    page.wait_for_url(lambda url: "/import/" not in url)
    page.goto("/models/new?kind=vecm")
    for number, name in enumerate(["e", "prod", "rw", "U"]):
        choose(page, "Add a macro variable" if number else "Add the default measure", name)
    choose(page, "e is taken as", "As it is")
    press(page, "Fit")
    # The figures are those of R's urca.
    expect(panel(page, "The long run, β")).to_contain_text("0.6409")
    expect(page.locator(".key-figures")).to_contain_text("cannot drive a portfolio")

    page.get_by_role("tab", name="Restrictions").click()
    pick_several(page, "Does not adjust", ["rw"])
    press(page, "Run")
    expect(panel(page, "Likelihood-ratio test")).to_contain_text("15.02")

    page.get_by_role("link", name="Change and fit again").click()
    choose(page, "Variable", "U")
    press(page, "Move U up")
    press(page, "Fit")
    expect(page.locator(".key-figures")).to_contain_text("Read as a rate in per cent")
    page.get_by_role("tab", name="Rank and unit roots").click()
    expect(panel(page, "Trace test")).to_contain_text("70.96")
