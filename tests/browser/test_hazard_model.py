import pytest
from playwright.sync_api import expect

from tests.browser.actions import choose, drop, panel, paste, press
from tests.shared_files import shared_file


def fit_the_sba_loans(page, file):
    drop(page, "Histories", file)
    expect(panel(page, "Columns")).to_contain_text("16,439 rows")
    press(page, "Save history")
    page.get_by_role("link", name="Fit a model").click()
    page.get_by_label("Name of the model").fill("SBA loans")
    for label, option in {
        "Periods are": "Years",
        "Segment, such as industry": "NAICS",
        "Start date": "ApprovalDate",
        "Default date": "ChargeOffDate",
        "Term in months": "TermInMonths",
        "Effects": "One variance for all",
    }.items():
        choose(page, label, option)
    choose(page, "Covariate", "GrossApproval")
    choose(page, "Taken", "Its logarithm")
    press(page, "Add to the formula")
    choose(page, "Covariate", "The loan's age")
    press(page, "Add to the formula")
    press(page, "Fit")
    expect(page.get_by_role("heading", name="SBA loans")).to_be_visible()


def run_the_sba_loans(page, file):
    drop(page, "Portfolios", file)
    choose(page, "Exposure", "GrossApproval")
    press(page, "Save portfolio")
    page.get_by_role("link", name="Stress test", exact=True).click()
    choose(page, "Model", "SBA loans")
    choose(page, "Column for GrossApproval", "exposure")
    page.get_by_label("Estimation risk").check()
    press(page, "Run")


def test_the_sba_loans_go_from_upload_to_a_model_to_a_loss_distribution(page, server):
    file = shared_file("data/histories/sba504_loans.csv")
    fit_the_sba_loans(page, file)
    expect(panel(page, "Coefficients")).to_contain_text("log(GrossApproval)")
    model = server.client.get(f"/models/{page.url.rsplit('/', 1)[1]}").json()["content"]
    # The file has 2,700 defaults. Those of its last, partly observed year are left out.
    assert 2600 < model["diagnostics"]["in_sample"]["defaults"] <= 2700
    run_the_sba_loans(page, file)
    expect(panel(page, "Loss distribution")).to_contain_text("VaR 99.9%")
    test = server.client.get(f"/stress-tests/{page.url.rsplit('/', 1)[1]}").json()
    (run,) = test["result"]["scenarios"]
    assert test["spec"]["estimation_risk"]
    assert 0 < 1.2 * run["expected_loss"] < run["levels"][-1]["var"] < 0.45 * run["exposure"]


def test_a_published_model_is_typed_in_and_scores_a_portfolio(page, server):
    rows = [{"exposure": 10, "score": 2}]
    book = server.client.post("/portfolios/from-rows", json={"name": "Scored", "rows": rows}).json()
    page.goto("/models/new?kind=published")
    page.get_by_label("Covariates").fill("score")
    choose(page, "Link", "Logit")
    paste(page.get_by_label("Row 1: Term"), "Intercept\t-4\nscore\t0,5")
    page.get_by_label("Row 1: Variance").fill("0")
    press(page, "Save model")
    page.get_by_role("tab", name="Score").click()
    choose(page, "Portfolio", book["name"])
    press(page, "Score")
    pd = panel(page, "Mean PDs").locator("td").last.text_content()
    assert float(pd) == pytest.approx(100 / (1 + 2.718282**3), abs=0.005)
