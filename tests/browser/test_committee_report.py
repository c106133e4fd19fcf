from tailwatch.reports.exercise.handover import committee_html
from tests import handovers


def test_the_report_draws_its_charts_alone_and_names_stay_text(browser, tmp_path):
    (file := tmp_path / "report.html").write_bytes(committee_html(handovers.awkward_view()))
    page, faults = browser.new_page(), []
    page.on("pageerror", faults.append)
    page.on("console", lambda said: said.type == "error" and faults.append(said.text))
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    page.goto(file.as_uri())
    assert page.locator(".chart").count() > 4
    page.wait_for_selector("body[data-drawn]")
    drawn = "".join(page.locator(".chart text").all_text_contents())
    assert all(name in drawn for name in (handovers.FORMULA, handovers.END, handovers.SCENARIO))
    assert page.locator("img").count() == 0
    assert page.evaluate("document.body.scrollWidth <= document.body.clientWidth")
    assert faults == []
    page.close()
