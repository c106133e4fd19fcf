import datetime as dt

import pytest

from tailwatch.errors import InputError
from tailwatch.intake.portfolio import (
    PortfolioOptions,
    check_portfolio,
    preview_portfolio,
    read_portfolio,
)
from tailwatch.intake.table import Source
from tests.intake.files import refusal, saved, workbook
from tests.shared_files import shared_file

BAD_TAPE = """id,bank,borrower,exposure,pd,count
1,A,x,100,0.01,1
1,B,y,200,0.01,1
1,A,z,400,0.01,1
4,A,w,-5,0.01,1
5,A,v,800,1.5,1
6,A,u,10,0.01,1
7,B,U,20,0.02,1
8,A,,40,0.01,2.5
9,A,t,1,000,0.01,1
10,A,s,1,0.01,1
11,A,s,2,0.01,9
"""


@pytest.fixture
def read(tmp_path):
    return lambda text, **options: read_portfolio(
        saved(tmp_path, text), PortfolioOptions(**options)
    )


def one_column(header, cells):
    return f"exposure;{header}\n" + "".join(f"1;{cell}\n" for cell in cells.split())


def test_real_tapes():
    club = read_portfolio(Source(shared_file("data/portfolios/lending_club_2018.csv")))
    assert club.exposure == pytest.approx(144_589_166.10, abs=0.005)
    assert club.expected_loss == pytest.approx(6_171_373.55, abs=0.005)
    assert (club.table.height, club.table["id"][0], club.notices) == (9545, "00001", ())
    totals = read_portfolio(Source(shared_file("data/portfolios/us_2026_banks.csv")))
    assert (totals.expected_loss, totals.table["count"][0]) == (None, float("inf"))
    assert "no PDs" in totals.notices[0]
    assert "45%" in totals.notices[1]


@pytest.mark.parametrize(
    "header",
    [
        "LoanID;Counterparty;Industry;EAD (EUR m);PD (%);LGD_pct;Maturity (months)",
        "Lånenummer;Motpart;Bransch;Exponering, tkr;PD %;Förlust vid fallissemang;Löptid (mån)",
        "Kreditnummer;Kunde;Branche;Forderung;Ausfallwahrscheinlichkeit in %;LGD;Laufzeit Monate",
    ],
)
def test_names_in_three_languages(read, header):
    table = read(f"{header}\n01;Åke;Bygg;1 200,5;0,7;45;18\n").table
    assert table.rows() == [(2, "01", "Åke", "Bygg", 1200.5, 0.007, 0.45, 1.5)]


def test_our_own_name_wins_and_synonyms_that_collide_are_asked_about(read):
    assert read("balance,exposure\n1,2\n").exposure == 2
    assert refusal(read, "balance,ead\n1,2\n").choices == ("balance", "ead")
    assert read("balance,ead\n1,2\n", columns={"exposure": "EAD"}).exposure == 2
    assert refusal(read, "exposure,pd,pd\n1,0.1,0.2\n").option == "columns.pd"


@pytest.mark.parametrize(
    ("header", "own"),
    [("ldg", "lgd"), ("lgd_downturn", "lgd"), ("PD2025", "pd"), ("borower", "borrower")],
)
def test_a_near_miss_is_asked_about(read, header, own):
    text = one_column(header, "0.2")
    assert refusal(read, text).option == f"columns.{own}"
    assert header in read(text, columns={own: None}).table.columns


def test_extra_columns_are_kept_and_cannot_pose_as_ours(read):
    text = "exposure,lgd,zip,dpd,country,note\n1,0.2,0123,30,SE,5\n1,0.3,4567,,NO,x\n"
    table = read(text, columns={"lgd": None}).table
    assert "lgd" not in table.columns
    assert table.row(0)[2:] == (0.2, "0123", 30, "SE", "5")


@pytest.mark.parametrize(
    ("header", "cells", "first"),
    [
        ("pd", "0.01 0.02 1", 0.01),
        ("pd", "0.3 0.8 1.5 4", 0.003),
        ("pd", "0.5% 2%", 0.005),
        ("PD (%)", "0.01 0.02", 0.0001),
        ("PD (bp)", "25 150", 0.0025),
        ("PD (‰)", "2 3", 0.002),
        ("lgd", "45 100", 0.45),
        ("maturity", "2.5 30", 2.5),
    ],
)
def test_units_are_decided_on_evidence(read, header, cells, first):
    assert read(one_column(header, cells)).table[0, 2] == first


@pytest.mark.parametrize(
    ("header", "cells", "option"),
    [
        ("pd", "0.01 0.02 0.01 1.5 2 3", "units.pd"),
        ("pd", "25 50 150", "units.pd"),
        ("pd", "2% 0.02", "units.pd"),
        ("pd;lgd", "0.3;45 0.05;40", "units.pd"),
        ("pd;bank", "2;A " * 60 + "0.01;B " * 5, "units.pd"),
        ("LGD (%)", "0.45 0.3", "units.lgd"),
        ("lgd", "0.45 0.3 45 30", "units.lgd"),
        ("term", "36 48", "units.maturity"),
    ],
)
def test_unclear_units_are_asked_about(read, header, cells, option):
    assert refusal(read, one_column(header, cells)).option == option


def test_a_lone_large_pd_is_an_error_unless_the_unit_is_given(read):
    text = one_column("pd", "0.01 1.5 0.01")
    problem = refusal(read, text)
    assert (problem.row, problem.column, problem.code) == (3, "pd", "out_of_range")
    assert read(text, units={"pd": "percent"}).table["pd"].to_list() == [0.0001, 0.015, 0.0001]


def test_an_industry_code_is_no_evidence_of_the_decimal_mark(read):
    assert refusal(read, "nace;exposure\n47.11;1.500\n").option == "decimal"


def test_maturity_dates_need_a_day_to_count_from(read):
    text = one_column("maturity", "2028-01-01")
    assert "maturity" not in read(text).table.columns
    assert read(text, as_of=dt.date(2024, 1, 1)).table["maturity"][0] == 4


def test_the_report_lists_every_problem_and_skipping_is_recorded(tmp_path, read):
    report = check_portfolio(saved(tmp_path, BAD_TAPE))
    assert report.problems["row", "code"].rows() == [
        (4, "duplicate_id"),
        (5, "negative"),
        (6, "out_of_range"),
        (7, "borrower_pd"),
        (8, "borrower_pd"),
        (9, "not_a_count"),
        (10, "long_row"),
        (12, "pooled_borrower"),
    ]
    assert (report.can_skip, report.exposure_left_out, report.rows_without_exposure) == (
        True,
        1272,
        2,
    )
    with pytest.raises(InputError, match=r'tape.csv: 8 problems\n  row 4, column "id": "1" is'):
        read(BAD_TAPE)
    kept = read(BAD_TAPE, skip_bad_rows=True)
    assert (kept.exposure, kept.skipped_exposure) == (301, 1272)
    assert kept.skipped_rows.to_list() == report.problems["row"].to_list()
    assert "1,272.00" in kept.notices[-1]


def test_skipping_every_row_is_refused(tmp_path):
    report = check_portfolio(
        saved(tmp_path, "exposure\n-1\n"), PortfolioOptions(skip_bad_rows=True)
    )
    assert (report.can_skip, report.portfolio) == (False, None)


def test_a_mark_for_missing_does_not_join_borrowers(read):
    table = read("borrower,sector,exposure\nn/a,Retail,1\nn/a,RETAIL,1\nx,Retail,1\n").table
    assert table["borrower", "sector"].rows() == [
        (None, "Retail"),
        (None, "Retail"),
        ("x", "Retail"),
    ]


def test_a_total_under_any_label_is_not_counted_twice(read):
    text = "sector,exposure\nA,10\nB,20\nC,5\nKoncernen,35\n"
    assert refusal(read, text).option == "total_rows"
    assert [read(text, total_rows=each).exposure for each in ("drop", "keep")] == [35, 70]


def test_progress_rises_to_one(tmp_path):
    shares = []
    check_portfolio(saved(tmp_path, BAD_TAPE), progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


def test_the_preview_asks_instead_of_raising(tmp_path):
    source = saved(tmp_path, "Title\nKund;Skuld;pd\nA;5;25\nB;7;150\n")
    preview = preview_portfolio(source)
    assert (preview.detected.header_row, preview.row_numbers) == (2, [3, 4])
    assert (preview.columns["borrower"], preview.rows[0]) == ("Kund", ["A", "5", "25"])
    assert [each.option for each in preview.questions] == ["columns.exposure", "units.pd"]
    answers = PortfolioOptions(columns={"exposure": "Skuld"}, units={"pd": "basis-points"})
    saved_answers = PortfolioOptions.model_validate_json(answers.model_dump_json())
    assert preview_portfolio(source, saved_answers).questions == []
    loans = [["id", "exposure"], ["a", 1]]
    sheets = preview_portfolio(workbook(tmp_path, "xlsx", A=loans, B=loans))
    assert sheets.questions[0].option == "sheet"
