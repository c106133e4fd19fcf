"""Periods down a column: a series in each other column, or in each group of labelled rows."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column
from tailwatch.intake.faults import listed
from tailwatch.intake.series import sdmx
from tailwatch.intake.series.about import about_file
from tailwatch.intake.series.body import is_ditto, refuse_ragged, require_rows, split_notes
from tailwatch.intake.series.figures import read_figures
from tailwatch.intake.series.headings import describe_columns, heading_rows
from tailwatch.intake.series.options import SeriesOptions
from tailwatch.intake.series.period_choice import choose_periods, find_columns, joined
from tailwatch.intake.series.period_column import read_periods
from tailwatch.intake.series.roles import number_share, sort_columns
from tailwatch.intake.series.sample import Sample
from tailwatch.intake.series.second_table import refuse_table_beside
from tailwatch.intake.series.tracks import (
    Found,
    Track,
    check_count,
    combined,
    group_rows,
    powers_of,
)
from tailwatch.intake.series.words import SUMMARY, Role, role_of
from tailwatch.intake.series.year_table import across_the_year
from tailwatch.intake.table import Grid
from tailwatch.intake.table.header import Row, column_names


def read_down(grid: Grid, header: int, options: SeriesOptions, notices: list[str]) -> Found:
    heads = grid.cells.row(header)
    names = column_names(Row(grid.rows[header], heads, 0))

    def columns_of(body: Grid) -> dict[int, Column]:
        columns = (body.column(index, name) for index, name in enumerate(names))
        return {i: each for i, each in enumerate(columns) if heads[i] or each.text.count()}

    body = require_rows(grid.slice(header + 1))
    sample, columns = Sample.of(body), columns_of(body)
    chosen = find_columns(columns, options.period_column, "period_column")
    chosen = chosen or choose_periods(columns, sample)
    skipped = heading_rows(sample, chosen)
    above, under = grid.cells[:header].rows(), body.cells[:skipped].rows()
    if skipped:
        notices.append(f"Read as headings, not figures: row {listed(body.rows[:skipped])}.")
    body, notes = split_notes(body.slice(skipped), notices, period_column=chosen[0])
    body = _only_observations(body, heads, columns_of(body), chosen, options, notices)
    refuse_ragged(body, grid, header, options, notices)

    columns = columns_of(body)
    if not heads[0] and 0 in columns and 0 not in chosen and _counts_rows(columns[0].text):
        notices.append("Left out, as it only numbers the rows: column A.")
        del columns[0]
    if not options.value_columns and not sdmx.is_sdmx(names):
        refuse_table_beside(columns, chosen)
    period = joined([columns[index] for index in chosen])
    if _are_dittos(period.text, columns, chosen):
        period = replace(period, text=period.text.forward_fill())
        notices.append(f'Column "{period.name}": an empty cell takes the period above it.')
    periods = read_periods(period, options, notices)
    keys = pl.Series(periods.days * 8 + periods.kinds)
    roles = sort_columns(columns, chosen, keys, options, notices)
    figures = read_figures([columns[i] for i in roles.values], roles.flags, options, notices)

    described = describe_columns(roles.values, chosen[0], heads, above, under, notices)
    is_generic = len(described) == 1 and role_of(described[0].name) == Role.VALUE
    groups = group_rows(roles.labels, figures.height, name_constants=is_generic)
    check_count(len(groups) * len(described))
    powers = powers_of(roles.labels, notices)
    tracks = [
        Track(
            combined(about, group, name_column=not is_generic),
            group.rows + position * figures.height,
            periods[group.rows],
            None if powers is None else powers[group.rows],
        )
        for position, about in enumerate(described)
        for group in groups
    ]
    return Found(
        across_the_year(tracks, described, groups),
        figures,
        about_file([row for row in above if sum(map(bool, row)) <= 2], notes),
        tuple(columns[index].name for index in chosen),
        tuple(label.name for label in roles.labels if label.splits),
        roles.could_be_labels,
    )


def _counts_rows(text: pl.Series) -> bool:
    numbers = text.cast(pl.Int64, strict=False)
    return numbers[0] in (0, 1) and not numbers.has_nulls() and bool((numbers.diff() == 1).all())


def _are_dittos(period: pl.Series, columns: Mapping[int, Column], chosen: list[int]) -> bool:
    """Only labelled rows can share a period, and then at least a third of the cells are blank."""
    return (
        is_ditto(period)
        and 3 * period.null_count() >= len(period)
        and any(number_share(column) == 0 for i, column in columns.items() if i not in chosen)
    )


def _only_observations(
    body: Grid,
    heads: tuple[str | None, ...],
    columns: Mapping[int, Column],
    chosen: list[int],
    options: SeriesOptions,
    notices: list[str],
) -> Grid:
    """Without repeated headers, totals, and rows that an SDMX message withdraws."""
    period = columns[chosen[-1]].text
    summary = np.zeros(len(period), dtype=bool)
    for index in chosen:
        summary |= columns[index].text.str.contains(SUMMARY).fill_null(False).to_numpy()
    if period.has_nulls() and not _are_dittos(period, columns, chosen):
        worded = body.cells.select(pl.any_horizontal(pl.all().str.contains(SUMMARY))).to_series()
        summary |= (period.is_null() & worded.fill_null(False)).to_numpy()
    if summary.any() and options.total_rows == "keep":
        cause = "a total belongs to no period, so it cannot be kept in a series."
        row = body.rows.filter(pl.Series(summary))[0]
        raise InputError(Problem(cause=cause, row=row, option="total_rows", choices=("drop",)))
    same = (columns[i].text.eq_missing(head) for i, head in enumerate(heads) if head)
    left_out = {
        "a total or an average": pl.Series(summary),
        "a repeat of the header": pl.select(pl.all_horizontal(same)).to_series(),
    }
    if sdmx.is_sdmx([each.name for each in columns.values()]):
        deleted = sdmx.deletions(columns)
        left_out |= {} if deleted is None else {"marked for deletion": deleted}
    for reason, rows in left_out.items():
        if count := int(rows.sum()):
            notices.append(
                f"Left out as {reason}: row {listed(body.rows.filter(rows)[:5], count)}."
            )
    return require_rows(body.filter(~pl.select(pl.any_horizontal(left_out.values())).to_series()))
