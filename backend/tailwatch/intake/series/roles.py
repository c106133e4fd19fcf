"""Sorts the columns beside the periods into figures, labels and flags."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column, without_missing
from tailwatch.intake.faults import listed, quoted
from tailwatch.intake.numbers import looks_like_number
from tailwatch.intake.series import sdmx
from tailwatch.intake.series.dimensions import (
    LEAST_REPEATS_OF_A_DIMENSION,
    separating,
    with_overlooked,
    without_remarks,
)
from tailwatch.intake.series.labels import (
    Label,
    distinct_count,
    label_of,
    paired,
    repeats,
    with_dittos,
)
from tailwatch.intake.series.options import SeriesOptions
from tailwatch.intake.series.period_choice import find_columns, holds_periods
from tailwatch.intake.series.sample import FLAGGED
from tailwatch.intake.series.words import SERIES_NAME, Role, is_called, role_of

CELLS_JUDGED = 2000


@dataclass(frozen=True, eq=False)
class Roles:
    values: list[int]
    labels: list[Label]
    flags: list[pl.Series | None]
    """For each column of values."""
    could_be_labels: tuple[str, ...]


def number_share(column: Column) -> float | None:
    """The share of the cells that are numbers; None if all are empty or marked missing."""
    cells = column.text.drop_nulls()
    cells = cells.gather_every(len(cells) // CELLS_JUDGED + 1)
    if len(cells) and not cells.cast(pl.Float64, strict=False).has_nulls():
        return 1.0
    cells = without_missing(cells.str.replace(FLAGGED, "$1")).drop_nulls()
    return int(looks_like_number(cells).sum()) / len(cells) if len(cells) else None


def sort_columns(
    columns: Mapping[int, Column],
    period_columns: list[int],
    periods: pl.Series,
    options: SeriesOptions,
    notices: list[str],
) -> Roles:
    forced = find_columns(columns, options.label_columns, "label_columns")
    rest = {i: column for i, column in columns.items() if i not in period_columns}
    restating = [i for i in rest if i not in forced and _restates(rest[i], periods)]
    if names := [quoted(rest.pop(i).name) for i in restating]:
        notices.append(f"Left out, as it only follows the period: column {listed(names)}.")
    shares = {i: number_share(column) for i, column in rest.items() if i not in forced}
    is_long = repeats([], [periods]) >= LEAST_REPEATS_OF_A_DIMENSION * len(periods)
    numeric = [i for i, share in shares.items() if _holds_figures(rest[i], share, is_long=is_long)]
    values = find_columns(columns, options.value_columns, "value_columns")
    if sdmx.is_sdmx([column.name for column in columns.values()]):
        values = values or sdmx.measures(
            columns, period_columns[0], {i for i in numeric if shares[i]}
        )
        labels = sdmx.sdmx_labels(columns, period_columns[0], values)
    else:
        filled = [i for i in numeric if shares[i] is not None]
        only_value = [role_of(rest[i].name) for i in filled] == [Role.VALUE]
        values = values or (filled if only_value else numeric)
        others = [rest[i] for i in rest if i not in values and i not in numeric]
        labels = with_dittos([label_of(each, notices) for each in others], [periods], notices)
        names_series = all(role_of(columns[i].name) == Role.VALUE for i in values)
        labels = without_remarks(paired(labels), periods, notices, keep_one=names_series)
    if not values:
        raise InputError(Problem(cause="no column holds figures.", code="no_figures"))
    forced_names = {sdmx.identifier(columns[i].name) for i in forced}
    labels = [
        replace(each, splits=True, always_named=True)
        if sdmx.identifier(each.name) in forced_names
        else each
        for each in labels
    ]
    codes = [i for i in numeric if values != [i] and _is_whole(rest[i])] if is_long else []
    has_value = any(role_of(columns[i].name) == Role.VALUE for i in values)
    if has_value:
        codes = [i for i in codes if role_of(columns[i].name) != Role.VALUE]
    spare = [Label(rest[i].name, Role.CODE, rest[i].text, splits=False) for i in codes]
    spare = [each for each in spare if each.name not in {label.name for label in labels}]
    labels = with_overlooked(labels, spare if has_value else [], periods, notices)
    values = [i for i in values if columns[i].name not in {label.name for label in labels}]
    could_be = separating(labels, spare, periods)
    return Roles(values, labels, _flags(columns, values, labels), could_be)


def _restates(column: Column, periods: pl.Series) -> bool:
    """Whether it is a second spelling of the period, or a part of it such as the year."""
    if role_of(column.name) != Role.PERIOD and not holds_periods(column):
        return False
    return distinct_count([periods, column.text]) == periods.n_unique()


def _holds_figures(column: Column, share: float | None, *, is_long: bool) -> bool:
    role = role_of(column.name)
    if role == Role.VALUE:
        return True
    if share is None:
        return role is None
    if role == Role.FLAG:
        return share == 1 and not is_long  # Such as a "crisis flag" of noughts and ones.
    if role == Role.MULTIPLIER or holds_periods(column):
        return False
    if role == Role.DETAIL:
        return share == 1 and not is_long and column.text.n_unique() > 1
    if is_called(column.name, SERIES_NAME) and column.text.str.contains("[A-Za-z]{3}").all():
        return False  # Exchange rates go by names such as "1 EUR".
    if not is_long:
        # With a row for each period no labels are needed, so text beside numbers is a fault.
        return share > 0 and not (
            role == Role.CODE and column.text.n_unique() == 1 < len(column.text)
        )
    is_code = (role is not None and (share < 1 or _is_whole(column))) or bool(
        column.text.head(CELLS_JUDGED).str.contains("^0[0-9]+$").any()
    )
    return share >= 0.5 and not is_code


def _is_whole(column: Column) -> bool:
    """Whether it could hold codes: a few numbers, each on several rows."""
    whole = column.text.head(CELLS_JUDGED).str.contains("^[0-9]+$").all()
    recurring = 2 * column.text.n_unique() <= len(column.text)
    return recurring and (whole or role_of(column.name) == Role.CODE)


def _flags(
    columns: Mapping[int, Column], values: list[int], labels: list[Label]
) -> list[pl.Series | None]:
    """A column's own flags stand to its right. Otherwise the first flags are for the whole row."""
    flags = {each.name: each.codes for each in labels if each.role == Role.FLAG}
    if len(values) > 1 and len(flags) > 1:
        return [flags.get(columns[i + 1].name) if i + 1 in columns else None for i in values]
    filled = (codes for codes in flags.values() if codes.null_count() < len(codes))
    return [next(filled, None)] * len(values)
