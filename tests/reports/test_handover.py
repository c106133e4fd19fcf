import io
import json
import re
from dataclasses import replace
from functools import cache
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pytest
from scipy.special import ndtr, ndtri

from tailwatch.analysis.results import Figure
from tailwatch.reports.exercise import handover
from tailwatch.reports.exercise.handover.cells import printed, roughly
from tailwatch.reports.exercise.handover.findings import findings
from tailwatch.reports.sections import table
from tests import handovers as named
from tests.books import portfolio
from tests.exercises import inputs

NAMES = [named.FORMULA, named.END, named.IMAGE, named.SCENARIO]


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def library(tmp_path, monkeypatch):
    monkeypatch.setattr(handover.page, "PLOTLY", tmp_path / "plotly.js")
    return handover.page.PLOTLY


@cache
def book():
    return openpyxl.load_workbook(io.BytesIO(handover.exercise_workbook(named.awkward_view())))


def rows_of(title):
    sheet = next(each for each in book() if each.title.endswith(title))
    header, *rows = sheet.iter_rows(min_row=3)
    return sheet, [{h.value: cell for h, cell in zip(header, row, strict=True)} for row in rows]


def test_names_stay_text_in_the_report_and_its_charts(library):
    library.write_text('"</script><img>"')
    page = Page(handover.committee_html(named.awkward_view()))
    assert all(name in page.text for name in NAMES)
    assert "Generated data. These" in page.text
    tags = [tag for tag, _ in page.tags]
    assert (tags.count("script"), {"img", "u", "link"} & set(tags)) == (2, set())
    assert not any({"src", "href", "onerror"} & set(own) for _, own in page.tags)
    charts = str([json.loads(own["data-chart"]) for _, own in page.tags if "data-chart" in own])
    assert "&lt;/script&gt;" in charts
    assert not re.search(r"</script|<img|<i>|<u>|%\{y\}&|\"%\{y\}", charts)


def test_without_the_chart_library_the_report_says_so_and_gives_the_figures(library):
    page = Page(handover.committee_html(replace(named.awkward_view(), generated=False)))
    assert "there are no charts" in page.text
    assert "In the tail, %" in page.text
    assert "Generated data. These" not in page.text


def test_names_stay_text_in_the_workbook():
    cells = [cell for sheet in book() for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {*NAMES, named.RICH, named.COLUMN} <= {cell.value for cell in cells}


def test_the_workbook_holds_unrounded_numbers_with_formats_and_errors():
    sheet, rows = rows_of("All banks together")
    tail = named.awkward_view().result.scenarios[1].system.highest
    assert rows[1]["ES 99%"].value == pytest.approx(tail.es, rel=1e-15)
    assert rows[1]["ES 99%, standard error"].value == pytest.approx(tail.es_se, rel=1e-15)
    assert rows[1]["ES 99%"].number_format == "#,##0.0"
    assert (sheet.freeze_panes, book().sheetnames[0]) == ("B4", "About")
    own = [e for e in rows_of("All scenarios by borrower")[1] if e["Scenario"].value != "Baseline"]
    assert sum(each["ES 99%"].value for each in own) == pytest.approx(tail.es)


def vasicek(weak=1000):
    book = {"lgd": 0.5, "pd": 0.02, "count": np.inf}
    tapes = {
        "Safe": portfolio(exposure=1000, sector="a", **book),
        "Weak": portfolio(exposure=[0.75 * weak, 0.25 * weak], sector=["ships", "shops"], **book),
    }
    banks = {"Safe": {"cet1": 400, "rwa": 1000}, "Weak": {"cet1": 100, "rwa": 1000}}
    return named.view_of(inputs(tapes, banks))


def test_the_findings_agree_with_vasicek():
    loss = 500 * ndtr((ndtri(0.02) + 0.2**0.5 * ndtri(0.999)) / 0.8**0.5)
    found = findings(vasicek())
    (capital, _), (weak, safe) = found["Capital"], found["Most at risk, and why"]
    assert "1 of 2 banks falls below the hurdle: Weak." in capital
    assert "With losses as expected, none does." in capital
    # The sentence is rounded to its error's first digit, which is far below 1.
    shortfall = float(re.search(r"shortfall is ([\d.]+)\.", capital)[1])
    assert shortfall == pytest.approx(loss - 55, abs=1)
    assert "ships, has 75% of the exposure and 75% of the tail losses" in weak
    assert safe.startswith("Safe")
    assert "shortfall" not in safe


def test_the_findings_say_what_has_changed():
    def change(now, then):
        return findings(replace(now, previous=("Then", then.result)))["What has changed"][0]

    large, small = vasicek(), vasicek(200)
    assert re.search(r"risen.* 66.7% higher. Newly below the hurdle: Weak", change(large, small))
    assert re.search(r"fallen.* No longer below it: Weak", change(small, large))
    assert "unchanged" in change(large, large)
    assert findings(small)["Capital"][0] == "No bank falls below its hurdle, even in the tail."


def test_figures_are_rounded_to_what_their_errors_support():
    pairs = [(12345.6, 270), (812.34, 0.001), (0.034, 0.002), (-0.2, 3)]
    rows = printed(table({"x": "estimate"}, [[Figure(value=v, se=se)] for v, se in pairs]))
    assert [(cell.text, cell.error) for (cell,) in rows] == [
        ("12,300", "300"),
        ("812", ""),
        ("0.034", "0.002"),
        ("0", "3"),
    ]
    assert [roughly(12345.6), roughly(12345.6, 2000), roughly(4.567, 0.3)] == [
        "12,300",
        "12,000",
        "4.6",
    ]
