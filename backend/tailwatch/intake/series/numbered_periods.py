"""Periods written in digits alone, which only the heading or the whole column explains."""

import polars as pl

from tailwatch.intake.dates import spreadsheet_dates
from tailwatch.intake.faults import quoted
from tailwatch.intake.series import words
from tailwatch.intake.series.spelling import YEAR
from tailwatch.series import Frequency

_QUARTER = rf"^({YEAR})[-/]?0?([1-4])$"
_WEEK = rf"^({YEAR})[-/:. ]?([0-5]?[0-9])$"
_DECIMAL_YEAR = rf"^({YEAR})(?:[.,](00?|25|50?|75))?$"
_QUARTER_OF_DECIMALS = {"": "1", "0": "1", "00": "1", "25": "2", "5": "3", "50": "3", "75": "4"}
_DATE_HEADING = "(.* )?(date|datum)"


def spelled_out(
    text: pl.Series, heading: str, frequency: Frequency | None, notices: list[str]
) -> pl.Series:
    """The cells, with 200802 as 2008Q2 if the column holds quarters, and so on."""
    cells = text.drop_nulls().unique(maintain_order=True)
    if cells.is_empty() or (spelled := _spelled(cells, heading, frequency)) is None:
        return text
    notices.append(f"Periods such as {quoted(cells[-1])} were read as {spelled[-1]}.")
    return text.replace(cells, spelled)


def _spelled(cells: pl.Series, heading: str, frequency: Frequency | None) -> pl.Series | None:
    if words.is_called(heading, words.WEEK) and cells.str.contains(_WEEK).all():
        return cells.str.replace(_WEEK, "${1}-W${2}")
    if cells.str.contains(_QUARTER).all() and _are_quarters(cells, heading, frequency):
        return cells.str.replace(_QUARTER, "${1}Q${2}")
    if cells.str.contains(_DECIMAL_YEAR).all():
        years, decimals = (cells.str.extract(_DECIMAL_YEAR, group) for group in (1, 2))
        quarters = decimals.fill_null("").replace(_QUARTER_OF_DECIMALS)
        if set(quarters) == {"1", "3"}:
            return years + "H" + quarters.replace("3", "2")
        if set(quarters) & {"2", "4"}:
            return years + "Q" + quarters
    is_serial = cells.str.contains("^[1-6][0-9]{4}$").all()
    if (
        words.is_called(heading, _DATE_HEADING)
        and is_serial
        and not cells.str.contains(_QUARTER).all()
    ):
        return spreadsheet_dates(cells).cast(pl.String)
    return None


def _are_quarters(cells: pl.Series, heading: str, frequency: Frequency | None) -> bool:
    years, parts = (set(cells.str.extract(_QUARTER, group)) for group in (1, 2))
    if frequency not in (None, Frequency.QUARTERLY) or words.is_called(heading, words.MONTH):
        return False
    if words.is_called(heading, words.QUARTER):
        # 2008-01 and 2008-04 are the months in which quarters begin, and 2008-03 ends one.
        return parts not in ({"1", "4"}, {"3"}) or not cells.str.contains("0[134]$").all()
    return len(parts) == 4 and len(years) > 1
