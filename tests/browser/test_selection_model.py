import pytest
from playwright.sync_api import expect

from tests.browser.actions import choose, drop, field, panel, press
from tests.shared_files import shared_file

BOTH = ["AGE", "INCOME", "OWNRENT", "MAJORDRG", "MINORDRG"]
TERMS = {
    "granting": [*BOTH, "SELFEMPL", "TRADACCT", "ACBINQ", "BANKBOTH", "CREDMAJR"],
    "default": [*BOTH, "ADEPCNT", "CPT30C"],
}


def test_the_card_applications_go_from_upload_to_findings(page, server):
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
    findings = panel(page, "What the lender rewards, and what raises risk")
    expect(findings.get_by_role("row", name="INCOME")).to_contain_text("in line with its risk")
    model = server.client.get(f"/models/{page.url.rsplit('/', 1)[1]}").json()["content"]
    assert model["log_likelihood"] == pytest.approx(-7615.4519, abs=1e-3)  # R's sampleSelection.
    page.get_by_role("link", name="Change and fit again").click()
    expect(field(page, "Granted")).to_have_value("CARDHLDR")
    expect(page.get_by_label("CPT30C explains default")).to_be_checked()
