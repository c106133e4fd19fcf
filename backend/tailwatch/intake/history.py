"""A loan history: any table, with each column typed for fitting models."""

from dataclasses import dataclass, replace

import polars as pl
from pydantic import Field

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column, without_missing
from tailwatch.intake.dates import parse_dates, spreadsheet_dates
from tailwatch.intake.faults import faults_where, in_file, merge, no_faults, refuse
from tailwatch.intake.kinds import FLAGS, Kind, has_few_labels, kind_of
from tailwatch.intake.labels import tidy_labels
from tailwatch.intake.numbers import parse_numbers
from tailwatch.intake.table import Detected, Progress, Source, TableOptions, read_table
from tailwatch.spec import suggest

_Parsed = tuple[pl.Series, pl.DataFrame, list[str]]


class HistoryOptions(TableOptions):
    types: dict[str, Kind] = Field(default_factory=dict)
    """By header, the type of a column that should not be worked out from its cells."""


@dataclass(frozen=True, eq=False)
class History:
    table: pl.DataFrame
    """The file's columns as Float64, Date, Boolean or String; null where missing."""
    rows: pl.Series
    """Each row's number in the file."""
    types: dict[str, Kind]
    detected: Detected
    notices: tuple[str, ...]


def read_history(
    source: Source, options: HistoryOptions | None = None, *, progress: Progress | None = None
) -> History:
    options = options or HistoryOptions()
    report = progress or (lambda _: None)
    table = read_table(source, options, progress=lambda share: report(0.6 * share))
    with in_file(source.name):
        for name in options.types.keys() - table.columns.keys():
            cause = f'types: there is no column "{name}"; {suggest(name, table.columns)}'
            raise InputError(Problem(cause=cause, code="unknown_column", option="types"))
        types = {name: options.types.get(name) or kind_of(c) for name, c in table.columns.items()}
        parsed, faults, notices = {}, [], list(table.notices)
        for name, column in table.columns.items():
            alike = [table.columns[other] for other in types if types[other] == types[name]]
            parsed[name], bad, said = _parse(column, types[name], alike, options)
            advice = f'; correct it, or set types.{name} to "text"'
            faults.append(bad.with_columns(pl.col("cause") + advice))
            notices += said
            report(0.6 + 0.4 * len(parsed) / len(types))
        refuse(merge(faults))
    return History(pl.DataFrame(parsed), table.rows, types, table.detected, tuple(notices))


def _parse(column: Column, kind: Kind, alike: list[Column], options: HistoryOptions) -> _Parsed:
    if kind == "number":
        return _numbers(column, alike, options)
    if kind == "date":
        return _dates(column, alike, options)
    if kind == "flag":
        words = without_missing(column.text).str.to_lowercase()
        meanings = FLAGS | {"1": True, "0": False}
        values = words.replace_strict(meanings, default=None, return_dtype=pl.Boolean)
        bad = values.is_null() & words.is_not_null()
        return values, faults_where(column, bad, "not_a_flag", "is neither yes nor no"), []
    if column.name in options.types or not has_few_labels(column.text):
        return column.text, no_faults(), []
    labels, notices = tidy_labels(column)
    return labels, no_faults(), notices


def _numbers(column: Column, alike: list[Column], options: HistoryOptions) -> _Parsed:
    numbers = parse_numbers(column, options.decimal, others=alike)
    if numbers.percent is None:
        return numbers.values, numbers.faults, list(numbers.notices)
    bare = ~numbers.percent & (numbers.values != 0).fill_null(False)
    cause = "has no per cent sign, though other cells in the column do"
    faults = merge([numbers.faults, faults_where(column, bare, "mixed_units", cause)])
    notice = f'Column "{column.name}": per cent was read as fractions, so 5% is 0.05.'
    return numbers.values, faults, [*numbers.notices, notice]


def _dates(column: Column, alike: list[Column], options: HistoryOptions) -> _Parsed:
    is_serial = column.text.str.contains("^[0-9]{5}$").fill_null(False)
    written = replace(column, text=column.text.set(is_serial, None))
    dates = parse_dates(written, options.date_order, others=alike)
    if not is_serial.any():
        return dates.values, dates.faults, list(dates.notices)
    values = dates.values.fill_null(spreadsheet_dates(column.text.set(~is_serial, None)))
    notice = (
        f'Column "{column.name}": numbers were read as a spreadsheet\'s dates, so '
        f"{column.text.filter(is_serial)[0]} is {values.filter(is_serial)[0]}."
    )
    return values, dates.faults, [*dates.notices, notice]
