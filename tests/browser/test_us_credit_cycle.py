from playwright.sync_api import expect

from tests.browser.actions import add, choose, drop, panel, pick_several, press
from tests.service import answer, send_file
from tests.shared_files import shared_file

ADVERSE = "data/scenarios/2026_Final_Supervisory_Severely_Adverse_Domestic.csv"


def test_us_delinquencies_go_from_fit_to_evaluation_to_a_loss_distribution(page, server):
    names = ["DRBLACBS", "TB3MS", "CPIAUCSL", "GDPC1"]
    for name in names:
        text = shared_file(f"data/series/{name}.csv").read_text()
        answer(send_file(server.client, "/series", text), 201)
    page.goto("/models/new?kind=vecm")
    for number, name in enumerate(names):
        add(page, "Add a macro variable" if number else "Add the default measure", name)
    for name in names[2:]:
        choose(page, f"{name} is taken as", "Logarithm")
    press(page, "Fit")
    page.get_by_role("tab", name="Out of sample").click()
    press(page, "Run")
    expect(panel(page, "Errors out of sample")).to_contain_text("Random walk")
    model = page.url

    drop(page, "Scenarios", shared_file(ADVERSE))
    press(page, "Replace the history")
    expect(page.get_by_role("alert")).to_contain_text("Read as conditional")
    page.get_by_text("Conditional", exact=True).click()
    page.get_by_role("textbox", name="Name").fill("Adverse, as conditions")
    expect(page.get_by_role("alert")).not_to_contain_text("Read as conditional")
    press(page, "Save scenario")
    page.wait_for_url(lambda url: "/new" not in url)

    page.goto(model)
    page.get_by_role("link", name="Stress test", exact=True).click()
    choose(page, "Portfolio", "Demo banking system")
    pick_several(page, "Scenarios", ["Adverse, as conditions"])
    page.get_by_label("Horizon").fill("4")
    press(page, "Run")
    expect(panel(page, "Losses from 2026Q1 to 2026Q4")).to_contain_text("Capital")
    expect(panel(page, "Credit quality").locator(".legendtext")).to_have_count(3)
    result = server.client.get(page.url[page.url.index("/stress-tests/") :]).json()["result"]
    change = result["scenarios"][1]["difference"]["expected_loss"]
    assert change["value"] > 4 * change["se"]
