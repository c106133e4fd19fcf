import json
import re
import subprocess

import numpy as np
from playwright.sync_api import expect

from tests.browser.actions import choose, downloaded, drop, panel, paste, press
from tests.servers import TAILWATCH
from tests.shared_files import shared_file


def without_timing(result):
    return {key: value for key, value in result.items() if key != "timing"}


def test_lending_club_goes_from_upload_to_chart_with_the_figures_of_the_other_doors(page, server):
    file = shared_file("data/portfolios/lending_club_2018.csv")
    drop(page, "Portfolios", file)
    expect(panel(page, "The first rows")).to_contain_text("27015.86")
    press(page, "Save portfolio")
    # The totals that come with the file: 144,589,166.10 and 6,171,373.55.
    expect(page.locator(".key-figures")).to_contain_text(re.compile("144,589,166.*6,171,374"))
    expect(panel(page, "Exposure by sector")).to_contain_text("debt_consolidation")
    expect(panel(page, "Exposure by rating").locator("tbody tr")).to_have_count(7)
    expect(panel(page, "Largest names")).to_contain_text("40,000")
    portfolio_id = page.url.rsplit("/", 1)[1]

    press(page, "Run")
    histogram = panel(page, "Loss distribution")
    expect(histogram.locator(".annotation")).to_have_text(
        ["EL", "VaR 99%", "VaR 99.9%", "ES 99.9%"]
    )
    expect(panel(page, "The tail")).to_contain_text("100%10%1%0.1%0.01%")
    assert downloaded(page, histogram.get_by_role("button", name="PNG")).startswith(b"\x89PNG")
    press(page, "Download")
    in_browser = json.loads(downloaded(page, page.get_by_role("menuitem", name="Result as JSON")))

    started = server.client.post("/simulations", json={"portfolio_id": portfolio_id}).json()
    by_rest = server.wait_until_ended(f"/simulations/{started['id']}")["result"]
    by_command = json.loads(subprocess.check_output([*TAILWATCH, "simulate", file, "--json"]))
    assert without_timing(in_browser) == without_timing(by_rest) == without_timing(by_command)

    page.get_by_text("% of exposure").click()
    page.reload()
    top, exposure = by_rest["levels"][-1], by_rest["exposure"]
    shown = page.locator(".key-figures > div", has_text="VaR 99.9%")
    expect(shown).to_contain_text(re.compile(r"\d%±"))
    value = float(re.search(r"99\.9%([\d.]+)%", shown.text_content())[1])
    assert abs(value - 100 * top["var"] / exposure) <= 100 * top["var_se"] / exposure


def test_nothing_shows_before_signing_in_and_a_token_leads_back(visitor, server):
    visitor.goto("/runs")
    visitor.get_by_label("Token", exact=True).fill("wrong")
    press(visitor, "Sign in")
    expect(visitor.get_by_role("alert")).to_contain_text("not valid")
    visitor.get_by_label("Token", exact=True).fill(server.create_token("guest", "viewer"))
    press(visitor, "Sign in")
    expect(panel(visitor, "All runs")).to_contain_text("Generated data")
    expect(visitor.get_by_role("link", name="New run")).to_have_count(0)


def test_the_demos_runs_are_compared_and_opened_bank_by_bank(page):
    page.goto("/runs")
    for name in ("No correlation", "Linked industries"):
        page.get_by_label(f"Compare {name}").check()
    press(page, "Compare 2 runs")
    expect(panel(page, "The tails").locator(".legendtext")).to_have_count(2)
    expect(panel(page, "Difference from No correlation")).to_contain_text(re.compile(r"\+[\d,]+±"))
    panel(page, "Figures").get_by_role("link", name="Linked industries").click()
    press(page, "Demo Sparbank")
    page.get_by_text("Default rate", exact=True).click()
    chart = panel(page, "Default rate distribution: Demo Sparbank")
    expect(chart).to_contain_text("per cent of borrowers")


def test_an_impossible_matrix_is_refused_and_the_nearest_runs(page, server):
    rows = [{"sector": sector, "exposure": 10, "pd": 0.02, "count": 50} for sector in "ABC"]
    made = server.client.post("/portfolios/from-rows", json={"name": "Three", "rows": rows}).json()
    page.goto(f"/runs/new?portfolio={made['id']}")
    page.get_by_label("A matrix").check()
    paste(page.get_by_label("A: A"), "1\t0.9\t0.9\n0.9\t1\t-0.9\n0.9\t-0.9\t1")
    press(page, "Run")
    expect(page.get_by_role("alert")).to_contain_text("not positive semi-definite")
    press(page, "Use the nearest valid matrix")
    press(page, "Run")
    expect(panel(page, "Percentiles")).to_be_visible()
    model = server.client.get(f"/simulations/{page.url.rsplit('/', 1)[1]}").json()["spec"]["model"]
    # By symmetry the nearest has all three at one size, and 0.5 is the largest that is valid.
    nearest = [[1, 0.5, 0.5], [0.5, 1, -0.5], [0.5, -0.5, 1]]
    np.testing.assert_allclose(model["sector_correlation"], nearest, atol=1e-3)


def test_a_long_run_shows_progress_and_is_cancelled(page):
    page.goto("/runs/new")
    choose(page, "Portfolio", "Demo banking system")
    choose(page, "Stop when", "A number of draws is done")
    page.get_by_label("Draws", exact=True).fill("10,000,000")
    press(page, "Run")
    expect(page.get_by_role("status").filter(has_text="Simulating")).to_be_visible()
    press(page, "Cancel")
    expect(page.get_by_text("This run was cancelled")).to_be_visible()


def test_markup_in_a_name_stays_text(page, server):
    name, ids = '<a href="/x">A</a><img src=x>', []
    rows = [{"sector": name, "exposure": 10, "pd": 0.02, "count": 50}]
    made = server.client.post("/portfolios/from-rows", json={"name": name, "rows": rows}).json()
    for run in (name, "Other"):
        asked = {"portfolio_id": made["id"], "name": run, "draws": 2000}
        ids.append(server.client.post("/simulations", json=asked).json()["id"])
        server.wait_until_ended(f"/simulations/{ids[-1]}")
    page.goto(f"/runs/compare?run={ids[0]}&run={ids[1]}")
    expect(panel(page, "The tails").locator(".legendtext")).to_have_text([name, "Other"])
    expect(page.locator("main img, main svg a")).to_have_count(0)
