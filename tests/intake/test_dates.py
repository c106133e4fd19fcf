import datetime as dt
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailwatch.errors import InputError
from tailwatch.intake.dates import parse_dates
from tests.intake.files import QUICK, column, refusal


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-03-31", "2024/3/31", "20240331", "2024-03-31T23:30:00-05:00", "31.03.2024"),
        *("3/31/24 1:05 PM", "31 mars 2024", "31. März 2024", "March 31st, 2024", "31MAR2024"),
        "31-Mar-24",
    ],
)
def test_spellings(cell):
    assert parse_dates(column(cell)).values[0] == dt.date(2024, 3, 31)


def test_the_order_comes_from_the_column_then_its_neighbours_then_the_user():
    assert parse_dates(column("01/02/2024", "13/02/2024")).values[0].month == 2
    assert parse_dates(column("01/02/2024"), others=[column("02/13/2024")]).values[0].month == 1
    problem = refusal(parse_dates, column("01/01/2024", "01/02/2024"))
    assert (problem.row, problem.option) == (3, "date_order")
    assert "year-first" in refusal(parse_dates, column("24-01-31")).choices


def test_impossible_dates_and_mixed_orders_are_faults():
    dates = parse_dates(column("13/02/2024", "14/02/2024", "02/15/2024", "30/02/2024", "n/a"))
    assert dates.faults["row"].to_list() == [4, 5]


@QUICK
@given(
    st.lists(st.dates(dt.date(1950, 1, 1), dt.date(2049, 12, 31)), min_size=1, max_size=4),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%y", "%d.%m.%y", "%y-%m-%d", "%b %d, %Y", "%d-%b-%y"]),
)
def test_any_spelling_reads_back_or_asks(days, pattern):
    cells = column(*(day.strftime(pattern) for day in days))
    order = {"d": "day-first", "y": "year-first"}.get(pattern[1], "month-first")
    try:
        values = parse_dates(cells).values
    except InputError:
        values = parse_dates(cells, order).values
    assert values.to_list() == days


@QUICK
@given(st.lists(st.from_regex(r"[0-9]{1,4}([-/. a][0-9]{0,4}){1,3}", fullmatch=True), max_size=20))
def test_fuzz_every_cell_is_a_date_of_its_digits_or_a_fault(cells):
    dates = parse_dates(column(*cells), "day-first")
    for row, (cell, day) in enumerate(zip(cells, dates.values, strict=True), 2):
        assert (day is None) == (row in dates.faults["row"])
        if day:
            written = sorted(int(part) % 100 for part in re.findall(r"\d+", cell))
            assert written == sorted([day.year % 100, day.month, day.day])
