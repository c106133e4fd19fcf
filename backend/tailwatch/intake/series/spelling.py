"""The ways of writing a year, half-year, quarter, month or week. Whole dates are in `dates`."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tailwatch.intake.dates import MONTHS, looks_like_date
from tailwatch.series import Frequency

FIRST_YEAR, LAST_YEAR = 1800, 2199
NO_PERIOD, NUMBER_OR_PERIOD, PERIOD = range(3)
EUROSTAT_DAY = r"^([0-9]{4})M([0-9]{2})D([0-9]{2})$"
FOOTNOTE = (
    r"(?i)([0-9])(?:[efpr]| ?[¹²³⁴⁵⁶⁷⁸⁹]+[)⁾]?| [0-9]\)"
    r"| ?\((?:[efpr]|prel\.?|est\.?|forecast|prognos|prognose)\))$"
)
"""A mark after a period, as in 2021e. "2001 p" is left alone: it is a flagged figure."""

_UNITS = {
    word: frequency
    for frequency, words in {
        Frequency.WEEKLY: "w wk week v vecka kw woche",
        Frequency.MONTHLY: "m month månad monat",
        Frequency.QUARTERLY: "q qtr quarter k kv kvartal kvartalet quartal vj vierteljahr",
        Frequency.HALF_YEARLY: "h s hj half halvår halvåret halbjahr",
    }.items()
    for word in words.split()
}
_MOST = {Frequency.WEEKLY: 53, Frequency.MONTHLY: 12, Frequency.QUARTERLY: 4}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
YEAR = r"(?:18|19|20|21)[0-9]{2}"
_COULD_BE_NUMBER = rf"^{YEAR}(?:\.[0-9]{{1,2}}|(?:0[1-9]|1[0-2])(?:[0-3][0-9])?)?$"


class Spelled(NamedTuple):
    frequency: Frequency | None
    """None for a year and a bare number, such as 2008:1, which may be a quarter or a month."""
    year: int
    """Below 100 if it was written with two digits."""
    part: int


def spell(text: str) -> Spelled | None:
    text = unicodedata.normalize("NFKC", re.sub(FOOTNOTE, r"\1", text.strip())).lower()
    text = re.sub(r" ?\*+$| \[yr[0-9]{4}\]$", "", re.sub("[−–‐]", "-", text))
    text = re.sub(r"^([0-9]{2})[ -]?([qk][1-4])$", r"\2 \1", text)
    if re.fullmatch(rf"{YEAR}(\.0|-?a1?)?", text):
        return Spelled(Frequency.ANNUAL, int(text[:4]), 1)
    if re.fullmatch(rf"{YEAR}[-/]?(0[1-9]|1[0-2])", text):
        return Spelled(Frequency.MONTHLY, int(text[:4]), int(text[-2:]))
    if re.fullmatch(rf"(0[1-9]|1[0-2])[-/.]{YEAR}", text):
        return Spelled(Frequency.MONTHLY, int(text[-4:]), int(text[:2]))
    if len(text) > 30 or not re.fullmatch(r"[0-9a-zåäö][0-9a-zåäö\s/.,:'’_-]*", text):
        return None
    text = re.sub(r"(?<=[0-9])(st|nd|rd|th|:a|:e)\b", " ", text)
    tokens = re.findall(r"[0-9]+|[a-zåäö]+", text)
    years = [i for i, token in enumerate(tokens) if re.fullmatch(YEAR, token)]
    # A short year must come last: in 08-Jan it is as likely to be a day.
    if not years and len(tokens) > 1 and re.fullmatch("[0-9]{2}", tokens[-1]):
        years = [len(tokens) - 1]
    if len(years) != 1 or years[0] not in (0, len(tokens) - 1):
        return None
    year = int(tokens.pop(years[0]))
    within = _within_year(tokens)
    if within is None or (year < 100 and within[0] in (None, Frequency.WEEKLY)):
        return None
    return Spelled(within[0], year, within[1])


def is_part_of_year(text: str | None) -> bool:
    """Whether a cell is such as "Q1" or "Jan", which needs a year beside it."""
    spelled = spell(f"2000 {text}") if text else None
    return spelled is not None and spelled.frequency not in (None, Frequency.ANNUAL)


def period_marks(text: pl.Series) -> NDArray[np.int8]:
    """For each cell: no period, a period that could as well be a number, or surely a period."""
    distinct = text.drop_nulls().unique()
    doubtful = distinct.str.contains(_COULD_BE_NUMBER)
    dated = looks_like_date(distinct) | distinct.str.contains(EUROSTAT_DAY)
    worded = distinct.str.contains(r"\d") & distinct.cast(pl.Float64, strict=False).is_null()
    marks = dict.fromkeys(distinct.filter(doubtful), NUMBER_OR_PERIOD)
    marks |= dict.fromkeys(distinct.filter(dated), PERIOD)
    for cell in distinct.filter(worded & ~dated):
        if spelled := spell(cell):
            marks[cell] = PERIOD if spelled.frequency else NUMBER_OR_PERIOD
    return np.array([marks.get(cell, NO_PERIOD) for cell in text], dtype=np.int8)


def _within_year(tokens: list[str]) -> tuple[Frequency | None, int] | None:
    if len(tokens) == 1 and tokens[0] in MONTHS:
        return Frequency.MONTHLY, MONTHS[tokens[0]]
    units = [_UNITS[token] for token in tokens if token in _UNITS]
    rest = [token for token in tokens if token not in _UNITS]
    if len(rest) != 1 or len(units) > 1:
        return None
    frequency = units[0] if units else None
    if rest[0] in _ROMAN:
        frequency, part = frequency or Frequency.QUARTERLY, _ROMAN[rest[0]]
    elif re.fullmatch("[0-9]{1,2}", rest[0]):
        part = int(rest[0])
    else:
        return None
    most = _MOST.get(frequency, 2) if frequency else 12
    return (frequency, part) if 1 <= part <= most else None
