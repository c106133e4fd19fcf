"""From a file of firms to series: columns, units, bad rows, aggregation and warnings."""

import numpy as np
import polars as pl
import pytest

from tailwatch.demo.merton import listed_firms
from tailwatch.errors import InputError
from tailwatch.intake.history import read_history
from tailwatch.intake.table import Source
from tailwatch.intake.templates import template
from tailwatch.models.history_data import HistoryData
from tailwatch.models.merton import MertonSpec, calculate
from tailwatch.reports.merton import merton_report
from tailwatch.reports.tables import table_file
from tailwatch.series import Recipe, derive
from tailwatch.spec import parse

HEADER = "firm,date,market cap,volatility,barrier"
HULL = pytest.approx(12.7, abs=0.05)
"""The PD for equity 3, volatility 80%, debt 10 and a rate of 5%; see the equations' tests."""


@pytest.fixture
def run(tmp_path):
    def calculated(*lines, **spec):
        (tmp_path / "firms.csv").write_text("\n".join(lines))
        history = read_history(Source(tmp_path / "firms.csv"))
        if "rate" not in lines[0].lower() and "ränta" not in lines[0]:
            spec = {"rate": 5} | spec
        data = HistoryData(history.table, rows=history.rows)
        made = calculate(parse(MertonSpec, spec), data, history.notices)
        # Whatever is worked out can be shown and downloaded.
        merton_report(made).model_dump_json()
        table_file(made.firms.head(20), "Firms", "xlsx")
        return made

    return calculated


def codes(made):
    return {each.code: each for each in made.result.warnings}


@pytest.mark.parametrize(
    ("header", "cells", "spec"),
    [
        ("volatility,rate", "80,5", {}),
        ("volatility,rate", "80%,5%", {}),
        ("volatility (%),rate (%)", "80%,5%", {}),
        ("volatility (%),rate (%)", "80,5", {}),
        ("volatility,rate (fraction)", "0.8,0.05", {}),
        ("volatility,rate", "0.8,0.05", {"rate_in": "fraction"}),
        ("volatility,rate", "5.03953,5", {"volatility_in": "percent", "volatility_per": "day"}),
    ],
)
def test_every_way_of_writing_the_units_gives_the_same_pd(run, header, cells, spec):
    lines = f"firm,date,equity,short-term debt,long-term debt,{header}", f"A,2020,3,4,12,{cells}"
    made = run(*lines, **spec)
    assert made.firms["pd_percent"][0] == HULL


def test_the_settled_spec_repeats_the_calculation_with_nothing_left_to_decide(run):
    made = run(HEADER, "A,2020,3,80,10")
    again = run(HEADER, "A,2020,3,80,10", **made.result.spec.model_dump())
    assert again.series == made.series
    assert not any("header" in each or "since" in each for each in again.result.notices)


def test_a_longer_horizon_and_another_barrier_are_used(run):
    lines = "firm,date,equity,volatility,short-term debt,long-term debt", "A,2020,3,40,4,6"
    # Four years at half the volatility and a quarter of the rate are Hull's one year.
    made = run(*lines, horizon=4, long_term_share=1, rate=1.25)
    assert made.firms["pd_percent"][0] == HULL
    assert made.series[None, "mean"].unit == "per cent in 4 years"


def test_a_swedish_file_is_understood(run):
    header = "Bolag;Kvartal;Börsvärde;Volatilitet;Kortfristiga skulder;Långfristiga skulder;Riskfri ränta"  # noqa: E501
    made = run(header, "Å;2020K1;1 500,0;80,0;2 000;6 000;5,0")
    assert made.series[None, "median"].to_dict() == {"2020Q1": HULL}


@pytest.mark.parametrize(
    ("header", "cells", "spec", "option"),
    [
        ("volatility,rate", ["0.8,0.05"], {}, "rate_in"),
        ("volatility,rate (%)", ["0.8,0.05"], {}, "rate_in"),
        ("volatility,rate", ["0.8,5%"], {"rate_in": "percent"}, "rate_in"),
        ("volatility,other", ["0.8,1"], {"rate": 0.5}, "rate_in"),
        ("volatility (%),rate", ["0.8,5"], {}, "volatility_in"),
        ("volatility,rate", ["2.5,5"], {}, "volatility_in"),
        ("volatility,rate", ["0.3,5", "0.4,5", "35,5"], {}, "volatility_in"),
        ("volatility (%),rate", ["2.5,5"], {}, "volatility_per"),
        ("monthly volatility,rate", ["12,5"], {}, "volatility_per"),
        ("volatility,other", ["0.8,1"], {"rate": None}, "columns.rate"),
        ("vol,sigma", ["0.8,0.7"], {}, "columns.volatility"),
    ],
)
def test_what_the_evidence_does_not_settle_is_asked(run, header, cells, spec, option):
    rows = [f"F{at},2020,3,10,{each}" for at, each in enumerate(cells)]
    with pytest.raises(InputError) as refused:
        run(f"firm,date,equity,barrier,{header}", *rows, **spec)
    assert [(each.option, bool(each.choices)) for each in refused.value.problems] == [
        (option, True)
    ]


@pytest.mark.parametrize(
    ("rows", "spec", "said"),
    [
        (["A,2020,3,80,10", "A,2020,4,80,10"], {}, 'row 3.*"A" already has a row for 2020, row 2'),
        (["A,2020,0,80,10"], {}, "row 2: the market value of equity is zero"),
        (["A,1,3,80,10"], {}, "only numbered"),
        (["A,2020,3,80,10"], {"frequency": "monthly"}, "no monthly series"),
        (["A,2020,3,80,10"], {"columns": {"equity": "market cp"}}, 'mean "market cap"'),
        (["A,2020,3,80,10"], {"columns": {"equity": "firm"}}, "does not hold numbers"),
        (["A,2020,3,80,10"], {"rate_in": "fraction"}, "500% a year is not plausible"),
        (["A,2020,3,80,0"], {"statistics": "debt-weighted"}, "No firm has debt"),
        (["A,2020,3,80,10", "B,2021,3,80,10"], {"balanced": True}, "No firm has a PD in every"),
    ],
)
def test_bad_input_is_refused_with_its_cause(run, rows, spec, said):
    with pytest.raises(InputError, match=said):
        run(HEADER, *rows, **spec)


def test_unsolved_rows_are_named_and_kept_in_the_download(run):
    bad = ["B,2020,,80,10", "C,2020,3,0,10", "D,2020,3,80,-1", ",2020,3,80,10", "E,,3,80,10"]
    made = run(HEADER, "A,2020,3,80,10", *bad, "F,2020,1e-300,80,1e300")
    assert [(each.row, each.problem) for each in made.result.unsolved] == [
        (3, "The market value of equity is missing"),
        (4, "The volatility of equity is zero or negative"),
        (5, "The default barrier is negative"),
        (6, "The firm is missing"),
        (7, "The date is missing"),
        (8, "The figures are too extreme to solve for"),
    ]
    assert "row 3 (B, 2020)" in codes(made)["unsolved_rows"].message
    assert made.firms["in_series"].to_list() == [1, 0, 0, 0, 0, 0, 0]
    assert made.series[None, "mean"].to_dict() == {"2020": HULL}


def test_the_statistics_match_numpy(run):
    table = listed_firms().head(600)
    made = run(*table.write_csv().splitlines(), columns={"group": "Sector"}, floor_percent=0.1)
    inside = (table["Sector"] == "Property").to_numpy()[:60]
    pd = np.maximum(made.firms["pd_percent"].to_numpy().reshape(10, 60), 0.1)
    debt = table.select(pl.sum_horizontal("^.*debt.*$")).to_numpy().reshape(10, 60)
    for group, which in ((None, slice(None)), ("Property", inside)):
        for statistic, expected in {
            "median": np.median(pd[:, which], axis=1),
            "mean": pd[:, which].mean(axis=1),
            "debt-weighted": np.average(pd[:, which], axis=1, weights=debt[:, which]),
        }.items():
            assert made.series[group, statistic].values == pytest.approx(expected, rel=1e-12)
    assert list(codes(made)) == ["at_floor"]


@pytest.mark.parametrize("dates", [("2020-03-31", "2020-01-15"), ("2020-03", "2020-02")])
def test_a_firm_counts_once_in_a_period_by_its_last_row(run, dates):
    rows = f"A,{dates[0]},3,80,10", f"A,{dates[1]},9,30,10"
    assert run(HEADER, *rows, frequency="quarterly").series[None, "mean"].to_dict() == {
        "2020Q1": HULL
    }


def test_a_changing_set_of_firms_is_warned_of_and_can_be_held_fixed(run):
    rows = [f"{firm},2020,3,80,10" for firm in "ABC"] + ["A,2021,3,80,10", "D,2021,9,30,1"]
    made = run(HEADER, *rows)
    assert codes(made)["changing_firms"].periods == ("2021",)
    assert [(p.firms, p.entered, p.left) for p in made.result.periods] == [(3, 0, 0), (2, 1, 2)]
    fixed = run(HEADER, *rows, balanced=True)
    assert fixed.series[None, "mean"].to_dict() == {"2020": HULL, "2021": HULL}
    assert "changing_firms" not in codes(fixed)
    drifting = [f"F{year + at},{year},3,80,10" for year in range(2000, 2015) for at in range(20)]
    assert "6 in common" in codes(run(HEADER, *drifting))["changing_firms"].message


def test_pds_that_underflow_are_said_and_a_floor_lets_a_log_step_take_them(run):
    rows = HEADER, "A,2020,100,10,0.001", "A,2021,100,20,10", "A,2022,100,20,0", "A,2024,3,80,10"
    made = run(*rows)
    assert codes(made)["zero_pd"].periods == ("2020", "2022")
    assert codes(made)["tiny_pd"].periods == ("2021",)
    assert "2023" in codes(made)["gaps"].periods
    assert any("underflows in 1 row" in each for each in made.result.notices)
    made = run(*rows, floor_percent=0.01)
    assert codes(made)["at_floor"].periods == ("2020", "2021", "2022")
    floored = made.series[None, "median"]
    logged = derive(Recipe(source="pd", steps=[{"kind": "log"}]), {"pd": floored}, name="log")
    assert logged.series.values[:3] == pytest.approx(np.log(0.01))


def test_the_median_distance_is_given_while_most_firms_have_debt(run):
    made = run(HEADER, "A,2020,3,80,20", "B,2020,3,80,0", "C,2020,3,80,10", "B,2021,3,80,0")
    distances = [each.median_distance for each in made.result.periods]
    assert distances == [pytest.approx(1.1408, abs=5e-5), None]


@pytest.mark.parametrize(
    "lines",
    [
        ("firm,date,equity (SEK m),volatility,debt (SEK thousand)", "A,2020,3,80,10"),
        (HEADER, "A,2020,3,80,10000"),
    ],
)
def test_equity_and_debt_in_different_money_are_warned_of(run, lines):
    assert "mixed_money" in codes(run(*lines))


def test_the_template_needs_no_choices(run):
    made = run(*template("firms").write_csv().splitlines())
    assert made.series[None, "median"].periods == ("2025-01", "2025-02")
    assert list(codes(made)) == ["few_firms"]
