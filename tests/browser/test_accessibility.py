"""axe finds no serious fault on any kind of page, and terms are explained from the keyboard."""

import pytest
from playwright.sync_api import expect

from tests.browser.actions import drop, panel, press
from tests.shared_files import ROOT, unavailable

AXE = ROOT / "frontend/node_modules/axe-core/axe.min.js"
# A chart is one labelled image to a screen reader, and its thousands of marks are slow to check.
FIND_FAULTS = """async () => {
    const found = await axe.run({exclude: ["[role=img] > *"]}, {resultTypes: ["violations"]});
    return found.violations
        .filter(({impact}) => ["serious", "critical"].includes(impact))
        .map(({id, nodes}) => `${id}: ${nodes[0].html}`);
}"""
IS_LOADED = """() => document.querySelector("main :is(h1, [role=alert])")
    && !document.querySelector("[aria-label=Loading]") && document.getAnimations().length === 0"""
LISTS = ["exercises", "stress-tests", "portfolios", "series", "histories", "scenarios"]
PLACES = [
    *["runs", "models", "banks", "tables", "account", "admin", "series/derive", "series/merton"],
    *["runs/new", "stress-tests/new", "exercises/new", "runs/missing"],
]
FORMS = ["sector-macro", "hazard", "vecm", "policy-rate", "selection-probit", "duration"]


@pytest.fixture
def faults(page):
    """Gives those of the page as it stands, once it has loaded."""
    if not AXE.exists():
        unavailable("axe is not installed; run python3 dev.py build")
    page.add_init_script(path=AXE)

    def find():
        page.wait_for_function(IS_LOADED)
        return page.evaluate(FIND_FAULTS)

    return find


def test_axe_finds_no_serious_fault(page, server, faults, tmp_path):
    def demos(resource):
        items = server.client.get(f"/{resource}", params={"limit": 1000}).json()["items"]
        return [each for each in items if each.get("portfolio", each).get("generated")]

    paths = [*LISTS, *PLACES, *(f"models/new?kind={kind}" for kind in FORMS)]
    paths += [f"{each}/{demos(each)[0]['id']}" for each in [*LISTS, "models"]]
    paths += [f"runs/{demos('simulations')[0]['id']}"]
    exercise = f"exercises/{demos('exercises')[0]['id']}"
    paths += [f"{exercise}?tab={tab}" for tab in ("why", "reverse", "made")]
    page.goto("/")
    found = {"overview": faults()}
    for path in paths:
        page.goto(f"/{path}")
        found[path] = faults()
    (tmp_path / "tape.csv").write_text("id,exposure,pd\n1,100,0.01\n2,ten,0.02\n")
    drop(page, "Portfolios", tmp_path / "tape.csv")
    press(page, "Save portfolio")
    page.get_by_text("Nothing was stored").wait_for()
    found["a refused import"] = faults()
    page.goto("/sign-in")
    found["sign-in"] = faults()
    assert {place: own for place, own in found.items() if own} == {}

    page.evaluate("document.querySelector('main').append(document.createElement('button'))")
    assert faults() == ["button-name: <button></button>"]


def test_a_header_explains_its_term_on_focus(page):
    page.goto("/runs")
    panel(page, "All runs").get_by_role("button", name="VaR").first.focus()
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Tab")
    expect(page.get_by_role("tooltip").filter(has_text="Value at risk")).to_be_visible()
