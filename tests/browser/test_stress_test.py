import json
import re
import subprocess

import pytest
from playwright.sync_api import expect

from tests import us_charge_offs as us
from tests.browser.actions import (
    add,
    choose,
    downloaded,
    drop,
    field,
    panel,
    paste,
    pick_several,
    press,
)
from tests.servers import TAILWATCH
from tests.shared_files import shared_file

MACRO = {
    "Unemployment rate": ("Change", "unemployment"),
    "House Price Index (Level)": ("Yearly log change, %", "houses"),
    "Commercial Real Estate Price Index (Level)": ("Yearly log change, %", "property"),
}
SECTORS = {
    "CORBLACBS": ("business", []),
    "CORCREXFACBS": ("commercial property", ["unemployment", "property"]),
    "CORSFRMACBS": ("mortgage", ["unemployment", "houses"]),
    "CORCCACBS": ("credit card", []),
}
SCENARIOS = [
    f"data/scenarios/2026_Final_Supervisory_{name}_Domestic.csv"
    for name in ("Baseline", "Severely_Adverse")
]


def fit_the_yardstick(page):
    page.goto("/models/new")
    page.get_by_label("Name of the model").fill("US charge-offs")
    for source, (transformation, name) in MACRO.items():
        add(page, "Add a macro variable", source)
        choose(page, f"{source} is taken as", transformation)
        page.get_by_label(f"Name of {source}").fill(name)
    for source, (name, regressors) in SECTORS.items():
        add(page, "Add a sector's series", source)
        page.get_by_label(f"Name of {source}").fill(name)
        page.keyboard.press("Tab")
        pick_several(page, f"Regressors of {name}", regressors)
    for _ in range(2):
        field(page, "Common regressors").press("Backspace")
    page.get_by_label("Floor").fill("0.05")
    field(page, "Leave out").fill("2020Q1 to 2021Q4")
    field(page, "Leave out").press("Enter")
    press(page, "Fit")
    expect(page.get_by_role("alert")).to_contain_text("or annualised")
    choose(page, "They are", "Annualised")
    press(page, "Fit")
    expect(page.get_by_role("heading", name="US charge-offs")).to_be_visible()


def test_the_2026_scenarios_go_from_untouched_files_to_a_comparison(page, tmp_path):
    for file in us.FILES:
        drop(page, "Series", shared_file(file))
        page.get_by_role("button", name=re.compile(r"Add [1-9]\d* series")).click()
        page.wait_for_url(lambda url: "/import/" not in url)
    fit_the_yardstick(page)
    page.get_by_role("tab", name="Backtest").click()
    press(page, "Run")
    expect(page.locator(".key-figures").last).to_contain_text("1.44 points")
    press(page, "Download")
    model = tmp_path / "model.json"
    model.write_bytes(downloaded(page, page.get_by_role("menuitem", name="Model as JSON")))

    for file in SCENARIOS:
        drop(page, "Scenarios", shared_file(file))
        expect(field(page, "Unemployment rate")).to_have_value("Unemployment rate")
        press(page, "Save scenario")
        page.wait_for_url(lambda url: "/new" not in url)
    banks = shared_file("data/portfolios/us_2026_banks.csv")
    drop(page, "Portfolios", banks)
    press(page, "Save portfolio")
    page.get_by_role("link", name="Stress test", exact=True).click()
    page.get_by_label("Horizon").fill("9")
    field(page, "Scenarios").press("Backspace")
    pick_several(page, "Scenarios", ["Supervisory Baseline", "Supervisory Severely Adverse"])
    choose(page, "Losses fall on", "A constant balance")
    press(page, "Run")

    heat = panel(page, "Expected loss by sector").locator(".heatmap-label")
    expect(heat).to_have_count(8)
    adverse = [float(text) for text in heat.all_text_contents()[1::2]]
    # Worked out apart from Tailwatch, by plain simulation, and given to one decimal.
    assert adverse == pytest.approx([2.9, 2.1, 0.9, 15.2], abs=0.11)
    expect(panel(page, "The tails").locator(".legendtext")).to_have_count(2)
    expect(page.get_by_role("alert")).to_contain_text("2023Q2")
    press(page, "Download")
    shown = json.loads(downloaded(page, page.get_by_role("menuitem", name="Whole result as JSON")))
    choose(page, "Bank", "Ally Financial Inc.")
    page.reload()
    expect(field(page, "Bank")).to_have_value("Ally Financial Inc.")

    (tmp_path / "spec.json").write_text('{"horizon": 9, "balance": "constant"}')
    files = [flag for file in SCENARIOS for flag in ("--scenario", shared_file(file))]
    command = [
        "stress",
        banks,
        "--model",
        model,
        *files,
        "--spec",
        tmp_path / "spec.json",
        "--json",
    ]
    by_command = json.loads(subprocess.check_output([*TAILWATCH, *command]))
    assert by_command["scenarios"] == shown["scenarios"]


def test_a_pasted_shock_moves_the_paths_and_is_saved_in_versions(page, server):
    models = server.client.get("/models").json()["items"]
    demo = next(each for each in models if each["name"] == "Demo industries")
    page.goto(f"/scenarios/new?model={demo['id']}")
    page.get_by_label("Name").fill("Own slump")
    later_rate = page.get_by_label("2026Q4: Policy rate")
    before = later_rate.get_attribute("placeholder")
    paste(page.get_by_label("2026Q1: GDP growth"), "-3,5\n-2\n")
    expect(later_rate).not_to_have_attribute("placeholder", before)
    press(page, "Save scenario")
    expect(page.get_by_role("heading", name="Own slump")).to_be_visible()
    page.get_by_text("Conditional", exact=True).click()
    expect(page.get_by_text("Conditional values move the other variables")).to_be_visible()
    press(page, "Save as version 2")
    expect(field(page, "Version")).to_have_value(re.compile("Version 2"))
    saved = server.client.get(f"/scenarios/{page.url.split('/')[-1].split('?')[0]}").json()
    assert saved["content"]["mode"] == "conditional"
    assert saved["content"]["shocks"][0]["values"] == [-3.5, -2]
