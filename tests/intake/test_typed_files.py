import datetime as dt

import polars as pl
import pytest
import xlsxwriter

from tailwatch.intake.history import read_history
from tailwatch.intake.portfolio import PortfolioOptions, read_portfolio
from tailwatch.intake.table import Source, read_table
from tests.intake.files import Percent, refusal, saved, workbook

every_workbook = pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
LOANS = [["id", "exposure"], ["a", 1], ["b", 2]]


@every_workbook
def test_real_numbers_and_dates_are_not_guessed_at(tmp_path, kind):
    day = dt.date(2024, 2, 1)
    rows = [
        [],
        [None, "id", "amount", "day"],
        [None, "007", 1.234, day],
        [None, "008", "1.234", "01/13/2024"],
        [None, "009", "2,5", None],
        [None, "010", 1e-12, None],
    ]
    history = read_history(workbook(tmp_path, kind, Data=rows))
    assert history.table["amount"].to_list() == [1.234, 1234, 2.5, 1e-12]
    assert history.table["day"][:2].to_list() == [day, dt.date(2024, 1, 13)]
    assert history.rows.to_list() == [3, 4, 5, 6]


@every_workbook
def test_a_cell_formatted_as_per_cent_is_not_divided_again(tmp_path, kind):
    rows = [[None, "EAD", "PD (%)", "LGD (%)"], [None, 100, Percent(0.015), 45]]
    table = read_portfolio(workbook(tmp_path, kind, Data=rows)).table
    assert table["pd", "lgd"].rows() == [(0.015, 0.45)]


@every_workbook
def test_the_sheet_is_found_or_asked_for(tmp_path, kind):
    source = workbook(tmp_path, kind, Notes=[["Read me"]], Empty=[], Loans=LOANS)
    assert read_table(source).detected.sheet == "Loans"
    source = workbook(tmp_path, kind, A=LOANS, B=LOANS[:2])
    assert refusal(read_portfolio, source).choices == ("A", "B")
    assert read_portfolio(source, PortfolioOptions(sheet="b")).exposure == 1


@every_workbook
def test_a_cut_workbook_is_refused(tmp_path, kind):
    content = workbook(tmp_path, kind, A=LOANS).path.read_bytes()
    assert refusal(read_table, saved(tmp_path, content[:700])).code == "damaged"


def test_a_far_away_cell_is_refused_before_the_sheet_is_loaded(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "exposure")
        sheet.write("XFD1048576", 1)
    assert "column XFD" in refusal(read_table, Source(tmp_path / "far.xlsx")).cause


def test_a_merged_label_belongs_to_each_row(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "merged.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", ["bank", "exposure"])
        sheet.merge_range("A2:A3", "Nord")
        sheet.write_column("B2", [1, 2, 4])
    banks = read_portfolio(Source(tmp_path / "merged.xlsx")).table["bank"]
    assert banks.to_list() == ["Nord", "Nord", None]


def test_cancelling_is_not_taken_for_damage(tmp_path):
    def cancel(_):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        read_table(workbook(tmp_path, "xlsx", A=LOANS), progress=cancel)


def test_rows_frames_and_parquet_keep_their_numbers(tmp_path):
    rows = [{"id": 1, "exposure": 1.234, "pd": "0,5"}, {"id": 2, "exposure": 5.678, "pd": "0,1"}]
    pl.DataFrame(rows).write_parquet(tmp_path / "a[1].parquet")
    frame = Source.from_frame(pl.DataFrame(rows))
    for source in Source.from_rows(rows), frame, Source(tmp_path / "a[1].parquet"):
        assert read_portfolio(source).table.rows() == [(2, "1", 1.234, 0.5), (3, "2", 5.678, 0.1)]
