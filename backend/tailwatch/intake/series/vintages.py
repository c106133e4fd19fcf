"""A file of forecasts, split by the date on which each was published."""

import re
from dataclasses import replace
from datetime import date, timedelta
from pathlib import PurePath

import numpy as np
import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column
from tailwatch.intake.dates import DateOrder, parse_dates
from tailwatch.intake.faults import faults_where, in_file, refuse
from tailwatch.intake.series.options import SeriesOptions
from tailwatch.intake.series.reader import read_series
from tailwatch.intake.series.spelling import spell
from tailwatch.intake.table import Source, read_grid
from tailwatch.series import Series
from tailwatch.series.periods import EPOCH, first_days

_HEADER = r"(?i)^\s*(published|vintage)\s*$"
_DATED_NAME = re.compile(r"(.+)_((?:19|20)[0-9]{6})")
_KEPT_BEFORE_PUBLICATION = timedelta(days=2 * 366)

Vintages = dict[date | None, dict[str, Series]]


def read_vintages(
    source: Source, options: SeriesOptions | None = None
) -> tuple[Vintages, list[str]]:
    """By date, with None for an undated forecast; and the notices.

    The dates are in a column "published" or "vintage", or end the columns' names as in ALFRED's
    files: GDPPOT_20190128.
    """
    options = options or SeriesOptions()
    column = _dates_column(source, options)
    if column:
        labels = tuple(dict.fromkeys([column.name, *options.label_columns]))
        options = options.model_copy(update={"label_columns": labels, "layout": "down"})
    file = read_series(source, options)
    notices, found = list(file.notices), Vintages()
    with in_file(source.name):
        dates = _dates(column, options.date_order, notices) if column else {}
        for name, series in file.series.items():
            published = None
            if column:
                text = series.labels.get(column.name, "")
                if (published := dates.get(text)) is None:
                    raise InputError(Problem(cause=f'"{name}" has no date.', column=column.name))
                others = (each for key, each in series.labels.items() if key != column.name)
                name = _without(name, text) or " / ".join(others) or PurePath(source.name).stem
            elif dated := _DATED_NAME.fullmatch(name):
                name, published = dated[1], _day(dated[2], name)
            if name in found.setdefault(published, {}):
                raise InputError(f'"{name}" has two forecasts dated {published}.')
            found[published][name] = _recent(replace(series, name=name, title=None), published)
        if None in found and len(found) > 1:
            raise InputError(f'"{next(iter(found[None]))}" has no date, as the others have.')
    return found, notices


def _dates_column(source: Source, options: SeriesOptions) -> Column | None:
    """Its cells below the header."""
    grid = read_grid(source, options)
    if options.last_row:
        grid = grid.filter(grid.rows <= options.last_row)
    for index, cells in enumerate(grid.cells.iter_columns()):
        if len(rows := cells.str.contains(_HEADER).arg_true()):
            return grid.slice(rows[0] + 1).column(index, cells[rows[0]].strip())
    return None


def _dates(column: Column, order: DateOrder | None, notices: list[str]) -> dict[str, date]:
    """By cell. A month or a quarter counts as its last day, so that nothing is used too early."""
    column = column.filter(column.text.is_not_null() & ~column.text.str.contains(_HEADER))
    ends = {text: end for text in column.text.unique() if (end := _last_day(text))}
    if ends:
        notices.append(f'Column "{column.name}": a period stands for its last day.')
    column = column.filter(~column.text.is_in(list(ends)))
    if not len(column.text):
        return ends
    days = parse_dates(column, order)
    refuse(faults_where(column, days.values.is_null(), "not_a_date", "is not a date"))
    notices += days.notices
    return ends | dict(zip(column.text, days.values.cast(pl.Date), strict=True))


def _last_day(text: str) -> date | None:
    period = spell(text)
    if not period or not period.frequency or period.frequency.is_dated or period.year < 100:
        return None
    following = np.array(period.year * period.frequency.per_year + period.part)
    return EPOCH + timedelta(days=int(first_days(period.frequency, following)) - 1)


def _day(digits: str, name: str) -> date:
    try:
        return date.fromisoformat(digits)
    except ValueError:
        raise InputError(Problem(cause=f"{digits} is not a date.", column=name)) from None


def _without(name: str, part: str) -> str:
    """The reader joins a series' labels to its name."""
    part = re.escape(" ".join(part.split()))
    return re.sub(rf"(\.| / ){part}|^{part}(\.| / |$)", "", name)


def _recent(series: Series, published: date | None) -> Series:
    """A vintage may repeat decades of history, which no forecast needs."""
    if published is None:
        return series
    since = (published - _KEPT_BEFORE_PUBLICATION - EPOCH).days
    kept = first_days(series.frequency, series.ordinals) >= since
    ordinals, values = series.ordinals[kept], series.values[kept]
    return replace(series, ordinals=ordinals, values=values, flags={}, file_span=None).trimmed()
