"""Tapes whose likeliest reading is the wrong one."""

import zipfile

import pytest
import xlsxwriter

from tailwatch import read_portfolio
from tailwatch.intake.history import read_history
from tailwatch.intake.numbers import parse_numbers
from tailwatch.intake.table import Source, read_grid
from tests.intake.files import column, refusal, saved, workbook


@pytest.fixture
def read(tmp_path):
    """A "|" stands for a line end."""
    return lambda text, **options: read_portfolio(
        saved(tmp_path, text.replace("|", "\n") + "\n").path, **options
    )


@pytest.mark.parametrize(
    ("text", "exposure"),
    [
        ("sector,exposure|All sectors,65|A,10|B,20|C,35", 65),
        ("sector,exposure|A,101|B,202|C,353|Summa utlåning,657", 656),
        ("sector,exposure|A,101|B,202|C,353|Gesamtportfolio,657", 656),
        ("sector,exposure|A,10|B,20|C,35|Average,21.67", 65),
        ("bank,sector,exposure|X,A,10|X,B,20|X,All,30|Y,A,5|Y,B,7|Y,All,12", 42),
        ("id,sector,exposure|1,A,10|2,A,20|,,30|3,B,5|4,B,8|,,13|,,43", 43),
        ("sector,exposure|Corporates,100|of which: SME,40|Hushåll,70|varav bolån,11", 170),
    ],
)
def test_rows_that_repeat_others_are_asked_about(read, text, exposure):
    assert refusal(read, text).option == "total_rows"
    assert read(text, total_rows="drop").exposure == exposure


def test_names_that_only_sound_like_totals_are_loans(read):
    assert read("borrower,exposure|A,10|B,20|All Cars,7|Mean,90|TotalEnergies,3").exposure == 130


def test_a_borrower_called_total_counts_towards_the_total(read):
    portfolio = read("id,borrower,exposure|1,A,12|2,Total GmbH,128|3,B,10|Gesamt,,150")
    assert portfolio.exposure == 150
    assert "not the sum" not in " ".join(portfolio.notices)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("exposure,pd|1,0.03|1,0.05|1,0.1|1,0.45", "100 times too large"),
        ("exposure,pd,lgd|1,0.03,45%|1,0.1,40%", "100 times too large"),
        ("exposure,PD (%)|1,0.001|1,0.02", "despite its header"),
        ("bank,exposure|X,1|,2|Y,7", '"bank" is empty in 1 row'),
    ],
)
def test_what_is_likely_wrong_is_said(read, text, warning):
    assert warning in " ".join(read(text).notices)


def test_defaulted_loans_do_not_cast_doubt_on_the_unit(read):
    assert read("exposure,pd,lgd|1,0.01,0.4|2,1,0.4").notices == ()


def test_per_cent_above_the_header_is_evidence(read):
    table = "id,ead,pd|1,100,0.05|2,200,0.1"
    assert read(f",EUR m,%|{table}").table["pd"].to_list() == [0.0005, 0.001]
    assert refusal(read, f"PDs in per cent||{table}").option == "units.pd"


def test_a_share_is_not_the_exposure(read):
    assert read("Exposure (%),EAD|25,10|75,30").exposure == 40


def test_a_dash_for_no_cents_is_no_minus():
    numbers = parse_numbers(column("1.200,-", "300:-", "300-"))
    assert numbers.values.to_list() == [1200, 300, -300]


def test_a_long_column_of_few_spellings_keeps_every_row():
    cells = ["0,5 %", None, "12 %", "n/a"] * 3000
    assert parse_numbers(column(*cells)).values.to_list() == [0.005, None, 0.12, None] * 3000
    assert parse_numbers(column(*cells, "x", "x")).faults["row"].to_list() == [12_002, 12_003]


def test_a_long_tape_has_its_total_and_stray_spellings_found(read):
    portfolio = read("sector,exposure|" + "Retail,1|" * 12_000 + "RETAIL,2|Total,12002")
    assert (portfolio.exposure, set(portfolio.table["sector"])) == (12_002, {"Retail"})


def test_industry_codes_in_a_history_are_not_numbers(tmp_path):
    history = read_history(saved(tmp_path, "NACE,x\n47.10,1\n47.1,2\n"))
    assert history.table["NACE"].to_list() == ["47.10", "47.1"]


def test_an_error_cell_in_xlsx_is_not_empty(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["exposure", "count"])
        sheet.write_column(1, 0, [5, 6])
        sheet.write_formula(1, 1, "=NA()", None, "#N/A")
        sheet.write_formula(2, 1, "=1/0", None, "#DIV/0!")
    problem = refusal(read_portfolio, path)
    assert (problem.row, problem.column, problem.value) == (3, "count", "#DIV/0!")


def test_an_error_cell_in_ods_is_not_empty(tmp_path):
    plain = workbook(tmp_path, "ods", A=[["exposure", "count"], [5, "#DIV/0!"]]).path
    # As LibreOffice writes it.
    error = (
        b'office:value-type="string" office:string-value="" calcext:value-type="error" '
        b'xmlns:calcext="urn:calcext"><text:p>#'
    )
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(path := tmp_path / "e.ods", "w") as new:
        for name in old.namelist():
            new.writestr(
                name, old.read(name).replace(b'office:value-type="string"><text:p>#', error)
            )
        assert error in new.read("content.xml")
    assert read_grid(Source(path)).cells.row(1) == ("5", "#DIV/0!")


def test_metadata_in_an_archive_is_passed_over(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "download.zip", "w") as archive:
        archive.writestr("Metadata_loans.csv", "exposure\n1\n")
        archive.writestr("loans.csv", "exposure\n2\n")
    assert read_portfolio(path).exposure == 2
