from playwright.sync_api import expect

from tailwatch.demo.credit_cycle import SPEC
from tests.browser.actions import choose, panel, press
from tests.credit_forecasts import SERIES
from tests.economies import as_csv
from tests.service import answer, ended, send_file


def test_a_credit_cycle_is_forecast_evaluated_and_refitted(page, server, tmp_path):
    answer(send_file(server.client, "/series", as_csv(SERIES).replace("Demo", "Own")), 201)
    answer(send_file(server.client, "/series", "year,Own path\n2026,3\n2027,4"), 201)
    variables = [
        each.model_dump() | {"source": each.source.replace("Demo", "Own")}
        for each in SPEC.variables
    ]
    spec = SPEC.model_dump(mode="json") | {"variables": variables}
    model = ended(server.client, "/models", {"name": "Own cycle", "spec": spec})
    page.goto(f"/models/{model['id']}?tab=Forecast")
    choose(page, "Path of Own bill rate", "Own path, to 2027")
    expect(page.get_by_label("The path of Own bill rate holds").first).to_be_visible()
    press(page, "Run")
    expect(page.locator(".key-figures").last).to_contain_text("Semi-endogenous, 2027-12")

    page.get_by_role("tab", name="Out of sample").click()
    file = tmp_path / "bank.csv"
    file.write_text("published,year,repo\n2022-12-20,2023,3\n2022-12-20,2024,2")
    page.locator("input[type=file]").set_input_files(file)
    choose(page, "Path of Own bill rate", "repo")
    press(page, "Run")
    expect(panel(page, "Errors out of sample")).to_contain_text("Given the official forecast")

    page.get_by_role("tab", name="Choose lags").click()
    page.get_by_label("Longest lag").fill("2")
    press(page, "Run")
    page.get_by_role("link", name="Fit with the best lags").click()
    press(page, "Fit")
    expect(page.get_by_role("heading", name="Own cycle, searched")).to_be_visible()
    search = server.client.get(f"/models/{model['id']}/checks").json()["items"][0]
    best = server.client.get(f"/models/{model['id']}/checks/{search['id']}").json()["result"][
        "best"
    ]
    refitted = server.client.get(page.url[page.url.index("/models/") :]).json()
    assert refitted["spec"]["lags"] == best["lags"]
