"""Every report of a hazard model, for every shape that a model can have."""

import json
from functools import cache

import numpy as np
import polars as pl
import pytest

from tailwatch.cli.reports import print_report
from tailwatch.models import hazard
from tailwatch.models.fitting import fit_kind
from tailwatch.models.hazard import optimum
from tailwatch.models.history_data import HistoryData
from tailwatch.reports.models import check_report, model_report
from tailwatch.reports.sections import report_workbook
from tailwatch.spec import parse
from tests.panels import fit, panel, spec

MARKUP = "<b>%{x}"
OPTIONS = {
    "variants": {},
    "out-of-time": {},
    "industry-effects": {"exposure": "firms", "levels": [0.9], "draws": 1000},
}


def grouped(periods=4, **how):
    return panel(loans=3, periods=periods, trials=100, **how)


def many_segments():
    rng = np.random.default_rng(3)
    segment, period = (each.ravel() for each in np.indices((200, 3)))
    firms = 200 + segment
    defaults = rng.binomial(firms, 0.05 * np.exp(0.5 * rng.standard_normal(len(firms))))
    return pl.DataFrame({"sector": segment, "quarter": period, "firms": firms, "default": defaults})


def changed(**columns):
    return grouped().with_columns(**columns)


CASES = {
    "plain": lambda: (changed(sector=pl.col("sector").replace("A", MARKUP)), {}),
    "no effects": lambda: (grouped(), {"variance": "none"}),
    "one segment": lambda: (grouped(), {"segment": None}),
    "persistent": lambda: (grouped(11, phi=0.5), {"persistence": "ar1", "variance": "common"}),
    "numbered, with a gap": lambda: (
        grouped(5).with_columns(pl.col("quarter").rank("dense")).filter(pl.col("quarter") != 2),
        {},
    ),
    "a segment without defaults": lambda: (
        changed(default=pl.col("default") * (pl.col("sector") == "A")),
        {},
    ),
    "200 segments": lambda: (many_segments(), {"formula": "default ~ 1", "variance": "common"}),
}


@cache
def case(name):
    table, fields = CASES[name]()
    model = fit(table, trials="firms", **fields)
    return model, HistoryData(table)


def check(model, data, name):
    procedure = fit_kind("hazard").procedure(name)
    result = procedure.run(model.spec, data, parse(procedure.options, OPTIONS[name]))
    return check_report(model, name, procedure.result.model_validate_json(result.model_dump_json()))


def rendered(report):
    """The tables by title, once every renderer has taken the report."""
    titles = [each.title for each in report.sections]
    assert len(set(titles)) == len(titles) > 0
    json.dumps(report.model_dump(), allow_nan=False)
    report_workbook(report, {})
    print_report(report)
    tables = {}
    for each in report.sections:
        assert not each.chart or MARKUP not in each.chart.model_dump_json()
        headers = [column.header for column in each.table.columns]
        tables[each.title] = [dict(zip(headers, row, strict=True)) for row in each.table.rows]
        assert tables[each.title]
    return tables


@pytest.mark.parametrize("name", CASES)
def test_every_report_is_built(name):
    model, data = case(name)
    tables = rendered(model_report(model))
    assert ("The effects over time" in tables) == (name != "no effects")
    for procedure in OPTIONS:
        if (name, procedure) != ("200 segments", "variants"):  # 200 variances take too long here.
            rendered(check(model, data, procedure))


def test_the_page_shows_the_data_in_the_units_that_it_states():
    model, data = case("plain")
    tables = rendered(model_report(model))
    first = data.table.filter(quarter="2000Q1", sector="B")
    row = next(e for e in tables["Default rates by segment"] if e["Segment"] == "B")
    assert row["Actual, %"] == pytest.approx(100 * first["default"].sum() / first["firms"].sum())
    own = model.variances["variance[B]"]
    row = tables["Variances of the effects"][1]
    assert (row["Segment"], row["From"], row["To"]) == ("B", own.interval.lower, own.interval.upper)
    share = own.variance / (own.variance + np.pi**2 / 6)
    assert tables["Implied correlations"][1]["Asset correlation, %"] == pytest.approx(100 * share)


def test_many_segments_are_all_in_the_tables_and_the_largest_in_the_charts():
    report = model_report(case("200 segments")[0], "Default rates")
    section = report.sections[1]
    assert len({row[0] for row in section.table.rows}) == 200
    captions = [each["text"].split("<")[0] for each in section.chart.layout["annotations"]]
    assert captions == [str(each) for each in range(199, 187, -1)]
    assert "12 largest of 200" in section.note


def test_a_variance_that_was_not_estimated_is_not_shown_as_zero():
    tables = rendered(model_report(case("a segment without defaults")[0]))
    assert tables["Variances of the effects"][1]["Variance"] is None
    assert tables["Implied correlations"][1]["Asset correlation, %"] is None


@pytest.mark.parametrize(
    "fields",
    [
        {"variance": 0.25},
        {"variance": 0.25, "segment": "sector", "persistence": 0.4},
        {"variance": {MARKUP: 0.25, "B": 0}, "segment": "sector"},
    ],
)
def test_a_typed_in_model(fields):
    least = {"kind": "hazard", "formula": "~ x", "link": "probit", "frequency": "annual"}
    model = hazard.load_model(least | {"coefficients": {"Intercept": -2, "x": 1}} | fields)
    report = model_report(model)
    assert report.key_figures[0].value == "Typed in"
    row = rendered(report)["Implied correlations"][0]
    assert row["Asset correlation, %"] == pytest.approx(20)
    # SciPy's bivariate normal law has two loans of PD 1% both default with probability
    # 0.00033892. The tolerance is a little above what those five digits leave.
    assert row["Default correlation, %"] == pytest.approx(2.4133, abs=1e-3)


def test_a_fit_that_did_not_converge_says_so_first(monkeypatch):
    monkeypatch.setattr(optimum, "_QUADRATURE_ERROR", 0)
    data = HistoryData(grouped())
    model = hazard.fit(spec(trials="firms"), data)
    for report in model_report(model), *(check(model, data, name) for name in OPTIONS):
        rendered(report)
        assert "did not converge" in report.warnings[0]
        assert "Not converged" in (report.key_figures[0].label, report.key_figures[0].value)
