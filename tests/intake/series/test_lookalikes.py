"""Files whose likeliest reading is the wrong one."""

import pytest


@pytest.mark.parametrize(
    ("heading", "cells", "periods"),
    [
        ("quarter", "200803 200804 200901", "2008Q3 2008Q4 2009Q1"),
        ("Kvartal", "2008-01 2008-02", "2008Q1 2008Q2"),
        ("quarter", "2008-01 2008-04 2008-07", "2008Q1 2008Q2 2008Q3"),
        ("period", "200802 200803 200804 200901", "2008Q2 2008Q3 2008Q4 2009Q1"),
        ("period", "200801 200802 200803 200804", "2008-01 2008-02 2008-03 2008-04"),
        ("date", "20082 20083 20084 20091", "2008Q2 2008Q3 2008Q4 2009Q1"),
        ("week", "202401 202402", "2024-01-01 2024-01-08"),
        ("time", "2008 2008.25 2008.5 2008.75", "2008Q1 2008Q2 2008Q3 2008Q4"),
        ("time", "2008 2008.5 2009", "2008H1 2008H2 2009H1"),
        ("period", "08Q4 09Q1", "2008Q4 2009Q1"),
        ("year", "2019 2020(p) 2021e 2022¹", "2019 2020 2021 2022"),
        ("month", "2020M1² 2020M2", "2020-01 2020-02"),
        ("date", "39448 39479 39508", "2008-01 2008-02 2008-03"),
        ("TIME_PERIOD", "2020-01-01T00:00:00/P3M 2020-04-01T00:00:00/P3M", "2020Q1 2020Q2"),
        ("date", "2020-01-15 2020-02-14 2020-03-16 2020-05-15", "2020-01 2020-02 2020-03 2020-05"),
    ],
)
def test_periods(values, heading, cells, periods):
    rows = "".join(f"|{cell},{index}.5" for index, cell in enumerate(cells.split()))
    read = {period: value for period, value in values(f"{heading},x{rows}")["x"].items() if value}
    assert read == {period: index + 0.5 for index, period in enumerate(periods.split())}


def test_marked_years_across(values):
    assert values("Country,2019,2020 (p),2021f|SE,1,2,3") == {
        "SE": {"2019": 1, "2020": 2, "2021": 3}
    }


@pytest.mark.parametrize(
    ("text", "options", "second"),
    [
        (
            "date,a,,date,b|2008Q1,1,,2010Q1,3|2008Q2,2,,2010Q2,4",
            {"period_column": "D", "value_columns": "b"},
            {"2010Q1": 3, "2010Q2": 4},
        ),
        (
            "Year,a,Year,b|2008,1,2010,3|2009,2,2011,4",
            {"period_column": "C", "value_columns": "b"},
            {"2010": 3, "2011": 4},
        ),
        (",2008,2009|a,1,2||,2011,2012|b,3,4", {"header_row": 4}, {"2011": 3, "2012": 4}),
        (
            "name,2008Q1,2008Q2|a,1,2|name,2009Q1,2009Q2|b,3,4",
            {"header_row": 3},
            {"2009Q1": 3, "2009Q2": 4},
        ),
        (",a|2008,1|2009,2||year,b|2010,3|2011,4", {"header_row": 5}, {"2010": 3, "2011": 4}),
    ],
)
def test_a_second_table_does_not_get_the_periods_of_the_first(
    problem, values, text, options, second
):
    assert problem(text).code == "second_table"
    assert values(text, **options) == {"b": second}


@pytest.mark.parametrize(
    "text",
    [
        "date,a,date,b|2008Q1,1,2008Q1,2001|2008Q2,2,2008Q2,2002",
        "name,2008Q1,2008Q2|a,1,2|name,2008Q1,2008Q2|b,2001,2002",
        "name,2008Q1,2008Q2|a,1,2|b,2001,2002",
    ],
)
def test_tables_that_share_their_periods_are_one(values, text):
    assert values(text) == {"a": {"2008Q1": 1, "2008Q2": 2}, "b": {"2008Q1": 2001, "2008Q2": 2002}}


def test_a_rare_event_stays_monthly(read):
    common = "".join(f"|2020-0{month},A,9" for month in range(1, 8))
    found = read(f"month,industry,n{common}|2020-01,T,1|2020-04,T,1|2020-07,T,1")
    assert found.series["n.T"].frequency == "monthly"


def test_meetings_are_not_months(problem):
    days = ["02-03", "03-17", "05-05", "06-16", "08-04", "09-22", "11-03", "12-15"]
    assert problem("date,rate" + "".join(f"|2022-{day},1" for day in days)).option == "frequency"


def test_an_exchange_rate_s_name_is_no_figure(values):
    text = "Period;Serie;Värde|2024K1;1 EUR;11,5|2024K1;1 USD;10,5|2024K2;1 EUR;11|2024K2;1 USD;10"
    assert values(text)["1 USD"] == {"2024Q1": 10.5, "2024Q2": 10}


def test_a_series_named_like_a_provider_s_detail_is_kept(values):
    assert values("year,gdp,factors|2020,1,3|2021,2,4")["factors"] == {"2020": 3, "2021": 4}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("year,x|2020,1|2021,-999", "code for a missing value"),
        ("date,x|2007-12-31T23:00:00Z,1|2008-01-31T23:00:00Z,2", "local midnight"),
        ("year,x|2020,1|2021f,2", '"2021f"'),
    ],
)
def test_what_may_mean_more_is_said(read, text, warning):
    assert warning in " ".join(read(text).notices)
