from playwright.sync_api import expect

from tests.browser.actions import add, choose, panel, press
from tests.service import send_file
from tests.shared_files import shared_file


def test_the_daily_funds_target_goes_to_a_rule_and_a_scenario(page, server):
    for name in "DFEDTAR", "TB3MS":
        # Under names of their own, since other tests share this server.
        content = shared_file(f"data/series/{name}.csv").read_text().replace(name, f"Fed {name}")
        assert send_file(server.client, "/series", content).status_code == 201
    page.goto("/models/new?kind=policy-rate")
    add(page, "Policy rate", "Fed DFEDTAR")
    add(page, "Add a regressor", "Fed TB3MS")
    choose(page, "Fed TB3MS is taken as", "Change")
    press(page, "Fit")
    expect(page.get_by_text("Next decision, 2008-12")).to_be_visible()
    page.get_by_role("tab", name="Against naive rules").click()
    expect(panel(page, "Scores out of sample")).to_contain_text("Always no change")
    page.get_by_role("tab", name="Paths and scenario").click()
    choose(page, "Path", "The median")
    press(page, "Save scenario")
    expect(page.get_by_role("heading", name="median of the rule's paths")).to_be_visible()
    path = f"/scenarios/{page.url.rsplit('/', 1)[1].split('?')[0]}"
    (column,) = server.client.get(path).json()["content"]["path"]["series"]
    server.client.delete(path)
    assert (column["name"], len(column["values"])) == ("Fed DFEDTAR", 36)
