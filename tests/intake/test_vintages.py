from datetime import date

import pytest

from tailwatch.errors import InputError
from tailwatch.intake.series.vintages import read_vintages
from tailwatch.intake.table import Source

MARCH, JUNE = date(2003, 3, 31), date(2003, 6, 30)
EXPECTED = {MARCH: {"2003Q2": 3.5, "2003Q3": 3.75}, JUNE: {"2003Q3": 3, "2003Q4": 2.75}}
ROWS = "{0},2003Q2,3.5\n{0},2003Q3,3.75\n{1},2003Q3,3\n{1},2003Q4,2.75\n"


@pytest.fixture
def read(tmp_path):
    def run(text):
        (tmp_path / "forecasts.csv").write_text(text)
        return read_vintages(Source(tmp_path / "forecasts.csv"))[0]

    return run


@pytest.mark.parametrize(
    "text",
    [
        "published,period,repo\n" + ROWS.format(MARCH, JUNE),
        "Vintage,period,repo\n" + ROWS.format("2003-03", "2003Q2"),
        "published,period,repo\n" + ROWS.format("31/03/2003", "30/06/2003"),
        "period,repo_20030331,repo_20030630\n1990Q1,9,9\n2003Q2,3.5,\n2003Q3,3.75,3\n2003Q4,,2.75",
        "series,published,period,value\n" + ROWS.format(f"repo,{MARCH}", f"repo,{JUNE}"),
    ],
)
def test_each_layout_gives_the_same_vintages(read, text):
    assert {day: each["repo"].to_dict() for day, each in read(text).items()} == EXPECTED


def test_a_plain_file_is_one_undated_forecast(read):
    assert read("year,repo\n2003,3\n2004,4")[None]["repo"].to_dict() == {"2003": 3, "2004": 4}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("published,period,repo\n" + ROWS.format(MARCH, "summer"), "row 4.*summer.*not a date"),
        ("published,period,repo\n" + ROWS.format("", JUNE), "has no date"),
        ("published,period,repo\n" + ROWS.format("01/03/2003", "01/06/2003"), "date_order"),
        ("period,repo_20030331,cpi\n2003Q2,1,2\n2003Q3,1,2", '"cpi" has no date'),
        ("period,repo_20031341\n2003Q2,1\n2003Q3,1", "20031341 is not a date"),
    ],
)
def test_a_doubtful_date_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
