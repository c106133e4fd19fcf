"""Capital files."""

from datetime import date

import pytest

from tailwatch.intake.banks import BankOptions, read_banks
from tailwatch.intake.table import Source
from tests.intake.files import Percent, refusal, saved, workbook
from tests.shared_files import shared_file


@pytest.fixture
def read(tmp_path):
    def figures(content, **options):
        found, _ = read_banks(saved(tmp_path, content), BankOptions(**options))
        return [each.model_dump(exclude_none=True) for each in found]

    return figures


@pytest.mark.parametrize(("name", "base"), [("us_2026", "rwa"), ("eba_2016", "total_assets")])
def test_real_files_are_read_as_they_stand(name, base):
    path = shared_file(f"data/portfolios/{name}_capital.csv")
    rows = [line.rsplit(",", 2) for line in path.read_text("utf8").splitlines()[1:]]
    found, _ = read_banks(Source(path))
    assert [(each.bank, each.cet1, getattr(each, base)) for each in found] == [
        (bank.strip('"'), float(capital), float(other)) for bank, capital, other in rows
    ]


def test_a_swedish_report_keeps_its_unit_and_leaves_its_ratio_and_total_out(read):
    text = (
        "Kapital per institut\n\n"
        "Institut;Rapportdatum;Kärnprimärkapital (mnkr);Kärnprimärkapitalrelation;REA (mnkr)\n"
        "Nord  Bank;2025-12-31;1 250,5;12,5;10 000\n"
        "Väst;2025-12-31;800;16,0;5 000\n"
        "Summa;;2 050,5;;15 000\n"
    )
    common = {"as_of": date(2025, 12, 31), "unit": "million"}
    assert read(text.encode("cp1252")) == [
        {"bank": "Nord Bank", "cet1": 1250.5, "rwa": 10_000, **common},
        {"bank": "Väst", "cet1": 800, "rwa": 5000, **common},
    ]


def test_a_workbooks_ratio_column_is_not_taken_for_the_capital(tmp_path):
    rows = [["Bank", "CET1", "Capital", "PPNR"], ["A", Percent(0.125), 50, -4]]
    (found,), _ = read_banks(workbook(tmp_path, "xlsx", Sheet=rows))
    assert (found.cet1, found.pre_provision_income) == (50, -4)


@pytest.mark.parametrize(
    ("cell", "day"),
    [
        ("2024Q1", "2024-03-31"),
        ("Q4 2024", "2024-12-31"),
        ("2024-02", "2024-02-29"),
        ("2024", "2024-12-31"),
        ("45657", "2024-12-31"),
        ("20240630", "2024-06-30"),
        ("30.06.2024", "2024-06-30"),
    ],
)
def test_a_period_stands_for_its_last_day(read, cell, day):
    assert read(f"bank,date,cet1\nA,{cell},5\n")[0]["as_of"] == date.fromisoformat(day)


def test_options_name_columns_and_fill_in_what_the_file_leaves_out(read):
    options = {"as_of": date(2025, 6, 30), "currency": "EUR", "unit": "billion"}
    found = read(
        "Who,Own funds,RWA\nA,5,40\n",
        columns={"bank": "who", "cet1": "Own funds", "rwa": None},
        **options,
    )
    assert found == [{"bank": "A", "cet1": 5, **options}]


@pytest.mark.parametrize(
    ("text", "code", "row"),
    [
        ("bank,CET1 ratio\nA,12.5\n", "missing_column", None),
        ("bank,cet1\nA,12.5%\nB,14%\n", "missing_column", None),
        ("bank,cet1,rwa\nA,12.5,90000\n", "not_an_amount", 2),
        ("bank,cet1,total assets\nA,5000,90\n", "mixed_units", 2),
        ("bank,cet1,ppnr\nA,5,900\n", "mixed_units", 2),
        ("bank,cet1 (EUR m),rwa (EUR bn)\nA,50,400\n", "mixed_units", None),
        ("bank,cet1,currency\nA,5,EUR\nB,5,local\n", "invalid", 3),
        ("bank,cet1,CET1 capital\nA,5,6\n", "ambiguous_column", None),
        ("bank,cet1,rwa\nA,5,40\nB,,50\n", "missing", 3),
        ("bank,cet1,rwa\nA,5,40\n,7,50\n", "missing", 3),
        ("bank,date,cet1\nA,2024Q1,5\nB,,7\n", "missing", 3),
        ("bank,cet1,rwa\nA,5,0\n", "not_positive", 2),
        ("bank,cet1\nA,5\na,7\n", "duplicate_bank", 3),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(read, text, code, row):
    problem = refusal(read, text)
    assert (problem.code, problem.row) == (code, row)


def test_an_option_cannot_relabel_the_files_own_unit(read):
    problem = refusal(lambda: read("bank,cet1 (EUR m)\nA,50\n", unit="billion"))
    assert "not converted" in problem.cause
