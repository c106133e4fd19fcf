"""A history's periods as whole numbers, and a loan's age in them."""

import re
from dataclasses import dataclass
from typing import NoReturn, get_args

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.errors import InputError, Problem
from tailwatch.models.formulas.columns import Rows, label_codes
from tailwatch.models.hazard.spec import AgeUnit, PeriodLength
from tailwatch.series import Frequency, format_period, parse_period
from tailwatch.series.periods import Ordinals, periods_holding

_YEAR = "(?P<year>(?:19|20|21)[0-9]{2})"
_SPELLINGS = (
    (Frequency.ANNUAL, _YEAR),
    (Frequency.QUARTERLY, _YEAR + "[-_: ]?[QK](?P<part>[1-4])"),
    (Frequency.QUARTERLY, "[QK](?P<part>[1-4])[-_/ ]?" + _YEAR),
    (Frequency.HALF_YEARLY, _YEAR + "[-_ ]?H(?P<part>[12])"),
    (Frequency.MONTHLY, _YEAR + "[-M]?(?P<part>0[1-9]|1[0-2])"),
)
_NUMBERED = re.compile(r"([A-Za-z_ ]*)([0-9]{1,3})")
OLDEST_LOAN_YEARS = 150


@dataclass(frozen=True)
class Timeline:
    frequency: Frequency | None
    is_calendar: bool = True
    """False for periods that are only numbered."""

    def label(self, ordinal: int) -> str:
        if self.frequency and self.is_calendar:
            return format_period(self.frequency, ordinal)
        return str(ordinal)

    def ordinal(self, label: str) -> int:
        if self.frequency and self.is_calendar:
            return parse_period(self.frequency, label)
        if not (match := _NUMBERED.fullmatch(label)):
            raise InputError(f'The periods are numbered, and "{label}" is not such a number.')
        return int(match[2])

    def length(self, purpose: str) -> Frequency:
        return self.frequency or ask_frequency(f"The length of a period is needed {purpose}.")

    def calendar(self, purpose: str) -> Frequency:
        if not self.is_calendar:
            raise InputError(f"The periods are only numbered; write them like 2008Q1 {purpose}.")
        return self.length(purpose)


def ask_frequency(cause: str) -> NoReturn:
    choices = get_args(PeriodLength)
    raise InputError(Problem(cause=cause, code="frequency", option="frequency", choices=choices))


def read_periods(
    rows: Rows, name: str, stated: Frequency | None, notices: list[str]
) -> tuple[Timeline, Ordinals]:
    column = rows.column(name, "period")
    rows.refuse(column.is_null().to_numpy(), name, "has no period", "missing_period")
    if column.dtype.is_temporal():
        days = days_of(rows, name, "period").astype(np.int64)
        frequency = stated or _spacing(np.unique(days), name)
        notices.append(f'Each date in "{name}" stands for the {frequency.noun} that it falls in.')
        return Timeline(frequency), periods_holding(frequency, days)
    labels = rows.labels(name)
    distinct = labels.unique(maintain_order=True).to_list()
    codes = label_codes(labels, distinct)
    for frequency, pattern in _SPELLINGS:
        found = [m.groupdict() for e in distinct if (m := re.fullmatch(pattern, e, re.IGNORECASE))]
        if len(found) == len(distinct):
            years, parts = np.array([(int(e["year"]), int(e.get("part", 1))) for e in found]).T
            ordinals = years * frequency.per_year + parts - 1
            if frequency is Frequency.MONTHLY:
                frequency, ordinals = _from_months(ordinals, stated, name)
            if stated not in (None, frequency):
                raise InputError(f'The periods in "{name}" are {frequency}, not {stated}.')
            return Timeline(frequency), ordinals[codes]
    numbered = [_NUMBERED.fullmatch(each) for each in distinct]
    odd = np.array([not m or not numbered[0] or m[1] != numbered[0][1] for m in numbered])
    advice = "write all periods in one form: 2008, 2008Q1, 2008-01, dates, or 1, 2, 3"
    if odd.all() and (rare := _rare_spellings(distinct)).any():
        odd = rare
    rows.refuse(odd[codes], name, lambda at: f'"{labels[at]}": {advice}', "not_a_period")
    return Timeline(stated, False), np.array([int(m[2]) for m in numbered if m])[codes]


def _rare_spellings(labels: list[str]) -> np.ndarray:
    misses = [[not re.fullmatch(p, each, re.IGNORECASE) for each in labels] for _, p in _SPELLINGS]
    return np.array(min(misses, key=sum))


def _from_months(months: Ints, stated: Frequency | None, name: str) -> tuple[Frequency, Ordinals]:
    """200803, 200806, ... may be quarters, and so may 200801 to 200804."""
    steps = np.diff(np.unique(months))
    if len(steps) > 3 and (months % 12).max() < 4 and steps.min() == 1:
        raise InputError(f'"{name}" has only the months 1 to 4. Write quarters like 2008Q1.')
    if stated is None and len(steps) and steps.min() > 1:
        ask_frequency(f'The months in "{name}" are not consecutive. How long is a period?')
    frequency = stated or Frequency.MONTHLY
    if len(np.unique(months // frequency.months)) <= len(steps):
        raise InputError(f'"{name}" has several months in one {frequency.noun}, so it is monthly.')
    return frequency, (months // frequency.months).astype(np.int64)


def _spacing(days: Ordinals, name: str) -> Frequency:
    steps = np.diff(periods_holding(Frequency.MONTHLY, days))
    for each in map(Frequency, get_args(PeriodLength)):
        if len(steps) and steps.min() == each.months and not (steps % each.months).any():
            return each
    ask_frequency(f'The dates in "{name}" do not show how long a period is.')


def days_of(rows: Rows, name: str, option: str) -> Floats:
    """Days from 1970, with NaN for none."""
    column = rows.column(name, option)
    if column.null_count() == len(column):
        return np.full(len(column), np.nan)
    if column.dtype == pl.String:
        text, column = column, column.str.to_date("%Y-%m-%d", strict=False)
        bad = (column.is_null() & text.is_not_null()).to_numpy()
        cause = "is not a date written like 2008-01-31"
        rows.refuse(bad, name, lambda at: f'"{text[at]}" {cause}', "not_a_date")
    if not column.dtype.is_temporal():
        raise InputError(Problem(cause="must hold dates", column=name, option=option))
    return column.cast(pl.Date).to_physical().cast(pl.Float64).to_numpy()


def periods_of(frequency: Frequency, days: Floats) -> Floats:
    """As ordinals, with NaN for none."""
    ordinals = periods_holding(frequency, np.nan_to_num(days).astype(np.int64))
    return np.where(np.isnan(days), np.nan, ordinals)


def loan_ages(
    rows: Rows, name: str, unit: AgeUnit | None, timeline: Timeline, period: Ints | int
) -> Floats:
    """In years. From a start date, a loan is 0 throughout the period that it starts in."""
    if not rows.column(name, "age").dtype.is_numeric():
        frequency = timeline.calendar("to count a loan's age from its start")
        ages = (period - periods_of(frequency, days_of(rows, name, "age"))) / frequency.per_year
        rows.refuse(ages < 0, name, "the loan starts after the period in question", "loan_age")
    elif unit is None:
        cause = f'Say what the ages in "{name}" are counted in.'
        raise InputError(Problem(cause=cause, option="age_unit", choices=get_args(AgeUnit)))
    else:
        per_year = {"years": 1, "months": 12}.get(unit)
        ages = rows.values(name) / (per_year or timeline.length("for ages").per_year)
    bad = (ages < 0) | (ages > OLDEST_LOAN_YEARS)
    rows.refuse(bad, name, lambda at: f"{ages[at]:g} years is no age of a loan", "loan_age")
    return np.asarray(ages)
