import pytest

from tailwatch.intake.series import SeriesOptions, read_series, series_template
from tailwatch.intake.table import Source

X = {"2008Q4": 1.5, "2009Q1": 2.5, "2009Q2": 3.5}
Y = {"2008Q4": 4, "2009Q1": 5, "2009Q2": 6}


@pytest.mark.parametrize(
    "text",
    [
        "year,quarter,x,y|2008,4,1.5,4|2009,1,2.5,5|2009,2,3.5,6",
        "Kvartal;År;x;y|K4;2008;1,5;4|K1;2009;2,5;5|K2;2009;3,5;6",
        "Jahr,,x,y|2008,Q4,1.5,4|2009,Q1,2.5,5|,Q2,3.5,6",
        ",,x,y|2008,Q4,1.5,4|2009,Q1,2.5,5|,Q2,3.5,6",
        "year,month,day,x,y|2008,12,31,1.5,4|2009,3,31,2.5,5|2009,6,30,3.5,6",
        "year,date,x,y|2008,2008-10-01,1.5,4|2009,2009-01-01,2.5,5|2009,2009-04-01,3.5,6",
        ",date,x,y|0,2008Q4,1.5,4|1,2009Q1,2.5,5|2,2009Q2,3.5,6",
        "Title,An x,A y|CDID,x,y|PreUnit,a,b|2008 Q4,1.5,4|2009 Q1,2.5,5|2009 Q2,3.5,6",
        ";;x;y|;;2020=100;in (%)|2008;Q4;1,5;4|2009;Q1;2,5;5|2009;Q2;3,5;6|© Amt",
        "y,x,when|6,3.5,2009Q2|5,2.5,2009Q1|4,1.5,2008Q4",
        "date,x,y|,%,EUR|2008Q4,1.5,4|2009Q1,2.5,5|date,x,y|2009Q2,3.5,6|Total,7.5,15",
        "Exported,2024-01-31|Rows:,3|date,x,y|2008Q4,1.5,4|2009Q1,2.5,5|2009Q2,3.5,6|Rows:,3",
        "date,x,y,why|2008Q4,1.5,4,|2009Q1,2.5,5,a strike|2009Q2,3.5,6,",
        ",2008,2009,|,Q4,Q1,Q2|x,1.5,2.5,3.5|y,4,5,6",
        "Year,2008,2009,2009|Quarter,4,1,2|x,1.5,2.5,3.5|y,4,5,6",
        "name,2008Q4,2009Q1,2009Q2,Total|x,1.5,2.5,3.5,7.5|y,4,5,6,15",
        "name,2008Q4,,2009Q1,,2009Q2,|x,1.5,,2.5,p,3.5,|y,4,b,5,,6,",
        "x 2008K4,x 2009K1,x 2009K2,y 2008K4,y 2009K1,y 2009K2,|1.5,2.5,3.5,4,5,6,",
        "name,date,value|x,2008Q4,1.5|,2009Q1,2.5|,2009Q2,3.5|y,2008Q4,4|,2009Q1,5|,2009Q2,6",
        "date,name,value|2008Q4,x,1.5|,y,4|2009Q1,x,2.5|,y,5|2009Q2,x,3.5|,y,6",
        "date,name,value|2008Q4,x,1.5|2009Q1,x,2.5|2009Q2,X,3.5|2008Q4,y,4|2009Q1,y,5|2009Q2,y,6",
        "date,status,value|2008Q4,x,1.5|2009Q1,x,2.5|2009Q2,x,3.5|2008Q4,y,4|2009Q1,y,5|2009Q2,y,6",
    ],
)
def test_layouts_of_the_same_two_series(values, text):
    assert values(text) == {"x": X, "y": Y}


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (",SE,,DE,|date,a,b,a,b|2008,1,2,3,4", ["SE / a", "SE / b", "DE / a", "DE / b"]),
        ("geo,sex,2008,2009|SE,m,1,2|,f,3,4|NA,m,5,6", ["SE / m", "SE / f", "NA / m"]),
        (",2008,2009|SE,,|a,1,2|DE,,|a,3,4", ["SE / a", "DE / a"]),
        ("year,nace,firms|2008,41,7|2008,01,8|2009,41,9|2009,01,6", ["firms.41", "firms.01"]),
        ("year,kind,value|2008,1,7|2008,2,8|2009,1,9|2009,2,6", ["1", "2"]),
        ("year,name,value|2008,a,1|2009,a,2|2010,b,3|2011,b,4", ["a", "b"]),
        ("year,name,value|2008,a,1|2009,b,2|2010,c,3", ["a", "b", "c"]),
        ("year,unit,value|2008,EUR,1|2009,EUR,2|2010,SEK,3", ["EUR", "SEK"]),
        ("year,geo,a,b|2008,SE,1,2|2008,DE,3,4", ["a.SE", "a.DE", "b.SE", "b.DE"]),
        ("date,x|2008,9|2008Q1,1|2008Q2,2", ["x (quarterly)", "x (annual)"]),
    ],
)
def test_series_are_told_apart(values, text, names):
    assert list(values(text)) == names


def test_a_row_for_each_year(values):
    read = values("Year,Q1,Q2,Q3,Q4,Annual|2008,,,,1.5,9|2009,2.5,3.5,,,8")
    assert {period: value for period, value in read["file"].items() if value} == X
    assert read["Annual"] == {"2008": 9, "2009": 8}


def test_each_series_has_its_own_frequency(values):
    rows = (f"2008-{m:02}-01,{m},{m if m % 3 == 1 else ''}" for m in range(1, 8))
    read = values("date,m,q|" + "|".join(rows))
    assert (len(read["m"]), read["q"]) == (7, {"2008Q1": 1, "2008Q2": 4, "2008Q3": 7})


@pytest.mark.parametrize(
    ("periods", "frequency", "span"),
    [
        ("2008-01-04 2008-01-11 2008-01-17 2008-01-25", "weekly", ("2008-01-04", "2008-01-25")),
        ("2008-W52 2009-W01", "weekly", ("2008-12-22", "2008-12-29")),
        ("2008M01D04 2008M01D07 2008M01D08", "daily", ("2008-01-04", "2008-01-08")),
        ("20080131 20080229 20080331", "monthly", ("2008-01", "2008-03")),
        ("2008-01-31T00:00:00 2008-02-29T00:00:00", "monthly", ("2008-01", "2008-02")),
        ("01/11/2008 01/12/2008 01/01/2009", "monthly", ("2008-11", "2009-01")),
        (" ".join(f"Dec-{y % 100:02}" for y in range(1947, 2026)), "annual", ("1947", "2025")),
        (" ".join(f"12/31/{y % 100:02}" for y in range(1947, 2026)), "annual", ("1947", "2025")),
    ],
)
def test_frequency_and_span(read, periods, frequency, span):
    series = read("date,x|" + "|".join(f"{each},1" for each in periods.split())).series["x"]
    assert (series.frequency, series.span) == (frequency, span)


def test_per_cent_signs_become_the_unit(read):
    series = read("year,x|2008,0.07%|2009,5.2%").series["x"]
    assert (series.values.tolist(), series.unit) == ([0.07, 5.2], "per cent")


def test_the_template_reads_with_its_units():
    read = read_series(Source.from_frame(series_template()))
    assert [each.unit for each in read.series.values()] == ["EUR million", "%", "number"]
    assert read.notices == ()


def test_json_rows_and_progress():
    shares = []
    rows = [{"period": period, "x": value, "y": 1} for period, value in X.items()]
    read = read_series(Source.from_rows(rows), SeriesOptions(select=["x"]), progress=shares.append)
    assert {name: each.to_dict() for name, each in read.series.items()} == {"x": X}
    assert (sorted(shares), shares[-1]) == (shares, 1)


def test_a_last_row_of_totals_is_left_out_only_if_it_adds_up(values):
    text = "geo,item,2008,2009|SE,a,1,2|SE,b,3,4|Total,,4,"
    assert list(values(text + "6")) == ["SE / a", "SE / b"]
    assert list(values(text + "6", total_rows="keep"))[-1] == "Total"
    assert values(text + "9")["Total"] == {"2008": 4, "2009": 9}


def test_short_rows_are_padded_only_where_no_figure_can_have_slid(values, problem):
    assert values("year,a,b|2001,1|2002,2|2003,3|2004,4,5")["b"]["2004"] == 5
    assert problem("year,a,b|2001,1|2002,2,2|2003,3|2004,4,5|2005,6").code == "short_row"


def test_months_beside_one_unnamed_year(read):
    text = ";;x|;;in (%)|2022;Januar;+4,2|2022;Februar;+4,3|____|© Amt|Stand: heute"
    series = read(text).series["x"]
    assert (series.to_dict(), series.unit) == ({"2022-01": 4.2, "2022-02": 4.3}, "in (%)")
