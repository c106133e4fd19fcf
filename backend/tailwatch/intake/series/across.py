"""Periods across a row: a series in each row below it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column
from tailwatch.intake.faults import listed, quoted
from tailwatch.intake.series import words
from tailwatch.intake.series.about import About, about_file, unit_in
from tailwatch.intake.series.body import Cells, refuse_ragged, require_rows, split_notes
from tailwatch.intake.series.figures import Figures, read_figures
from tailwatch.intake.series.headings import spread_right
from tailwatch.intake.series.labels import Label, label_of, paired, repeats, with_dittos
from tailwatch.intake.series.layout import split_heading
from tailwatch.intake.series.options import SeriesOptions
from tailwatch.intake.series.period_column import read_periods
from tailwatch.intake.series.roles import number_share
from tailwatch.intake.series.second_table import refuse_table_below
from tailwatch.intake.series.spelling import is_part_of_year, period_marks
from tailwatch.intake.series.tracks import Found, Group, Track, combined, group_rows, powers_of
from tailwatch.intake.table import Grid
from tailwatch.intake.table.grid import column_letters
from tailwatch.intake.table.header import Row
from tailwatch.intake.table.table import without_repeated_headers

_KEY_COLUMN = re.compile(r"(?i)([\w,]+)\\time(_period)?")


def read_across(grid: Grid, header: int, options: SeriesOptions, notices: list[str]) -> Found:
    above = grid.cells[:header].rows()
    heads, last_header = _headings(grid, header)
    contents, texts = zip(*(split_heading(head or "") for head in heads), strict=True)
    if period_marks(pl.Series(heads, dtype=pl.String)).any():
        contents, texts = ("",) * len(heads), tuple(head or "" for head in heads)
    dated = np.flatnonzero(period_marks(pl.Series(texts))).tolist()
    if not dated:
        cause = "there are no periods in this row. Set the option header_row to the row with them."
        raise InputError(Problem(cause=cause, code="no_periods", row=grid.rows[header]))
    body = require_rows(grid.slice(last_header + 1))
    body, notes = split_notes(body, notices, first_value=dated[0])
    if not options.last_row:
        refuse_table_below(body, heads, dated)
    body = without_repeated_headers(body, Row(grid.rows[header], heads, 0), notices)
    body, sections = _without_sections(body, dated)
    refuse_ragged(body, grid, last_header, options, notices)
    columns = [body.column(index, head) for index, head in enumerate(heads)]
    values, flags, others = _sort_columns(columns, heads, dated, options, notices)

    row = pl.repeat(grid.rows[header], len(values), eager=True)
    written = Column("periods", pl.Series([texts[i] or None for i in values], dtype=pl.String), row)
    periods = read_periods(written, options, notices, [column_letters(i) for i in values])
    if any(_KEY_COLUMN.fullmatch(each.name) for each in others):
        options = options.model_copy(update={"flags": "after-value"})
    figures = read_figures([columns[i] for i in values], flags, options, notices, as_one=True)

    labels = _labels(others, sections, notices)
    groups = group_rows(labels, figures.height, name_constants=True)
    if options.total_rows != "keep" and _ends_in_total(groups, figures, options):
        notices.append(
            f"Left out as a total: row {body.rows[-1]}. To have it as a series, set the option "
            'total_rows to "keep".'
        )
        groups.pop()
    powers = powers_of(labels, notices)
    tiers = [contents[i] for i in values]
    if above and not any(tiers) and not any(above[-1][: dated[0]]):
        tiers = [tier or "" for tier in spread_right(above[-1], values)]
    tracks = []
    for tier in dict.fromkeys(tiers):
        about = About(tier, tier or None, tier if words.is_unit(tier) else unit_in(tier))
        positions = np.flatnonzero([each == tier for each in tiers])
        for group in groups:
            tracks.append(
                Track(
                    combined(about, group, name_column=len(set(tiers)) > 1),
                    (group.rows[:, None] + positions * figures.height).ravel(),
                    periods[np.tile(positions, len(group.rows))],
                    None if powers is None else np.repeat(powers[group.rows], len(positions)),
                )
            )
    named = tuple(label.name for label in labels if label.splits)
    return Found(tracks, figures, about_file(above, notes), label_columns=named)


def _ends_in_total(groups: list[Group], figures: Figures, options: SeriesOptions) -> bool:
    """A total that is not the sum of the rows above is a published series in its own right."""
    last = groups[-1]
    if len(groups) < 3 or last.rows.tolist() != [figures.height - 1]:
        return False
    if not any(re.search(words.SUMMARY, part) for part in last.parts):
        return False
    table = np.nan_to_num(figures.values).reshape(-1, figures.height)
    return options.total_rows == "drop" or np.allclose(table[:, :-1].sum(axis=1), table[:, -1])


def _headings(grid: Grid, header: int) -> tuple[Cells, int]:
    """The header, joined with a row of quarters or months under its years; and its last row."""
    heads = grid.cells.row(header)
    years = np.flatnonzero(period_marks(pl.Series(heads, dtype=pl.String))).tolist()
    if not years or header + 1 == grid.cells.height:
        return heads, header
    lower = list(grid.cells.row(header + 1))
    for names, letter in (words.QUARTER, "Q"), (words.MONTH, "M"):
        if any(words.is_called(cell, names) for cell in lower[: years[0]]):
            lower = [letter + cell if cell and cell.isdecimal() else cell for cell in lower]
    if 2 * sum(is_part_of_year(lower[column]) for column in years) <= len(years):
        return heads, header
    columns = range(years[0], len(heads))
    joined = [
        f"{year} {lower[column]}" if lower[column] else heads[column]
        for column, year in zip(columns, spread_right(heads, columns), strict=True)
    ]
    return (*(lower[i] or heads[i] for i in range(years[0])), *joined), header + 1


def _without_sections(body: Grid, dated: list[int]) -> tuple[Grid, pl.Series]:
    """A row with one label and nothing else may head the rows below it."""
    cells = body.cells
    alone = cells.select(pl.sum_horizontal(pl.all().is_not_null()) == 1).to_series()
    alone &= cells[:, dated[0] :].select(pl.all_horizontal(pl.all().is_null())).to_series()
    headings = cells.select(pl.coalesce(pl.all())).to_series().set(~alone, None)
    # One with all its cells stays, to be reported as a series that has no figures.
    alone &= False if body.widths is None else body.widths <= dated[0] + 1
    return require_rows(body.filter(~alone)), headings.forward_fill().filter(~alone)


def _sort_columns(
    columns: Sequence[Column],
    heads: Cells,
    dated: list[int],
    options: SeriesOptions,
    notices: list[str],
) -> tuple[list[int], list[pl.Series | None], list[Column]]:
    """The columns of figures, the flags of each, and the columns of labels."""
    values: list[int] = []
    flags: list[pl.Series | None] = []
    labels, left_out, is_dated = [], [], set(dated)
    for index, column in enumerate(columns):
        head = heads[index] or ""
        if index not in is_dated and not column.text.count():
            continue
        numeric = index in is_dated or bool(number_share(column))
        summary = re.search(words.SUMMARY, head) or "%" in head
        mistyped = re.search("[0-9]{2}", head) and not words.role_of(head)
        if column.name in options.label_columns:
            labels.append(column)
        elif index in is_dated or (
            numeric and not summary and (dated[0] < index < dated[-1] or mistyped)
        ):
            values.append(index)
            flags.append(None)
        elif not head and not numeric and values and values[-1] == index - 1:
            flags[-1] = column.text
        elif numeric and (summary or (index > dated[0] and not words.role_of(head))):
            left_out.append(quoted(column.name))
        else:
            labels.append(column)
    if left_out:
        notices.append(f"Left out, as it is headed by no period: column {listed(left_out)}.")
    return values, flags, labels


def _labels(columns: Sequence[Column], sections: pl.Series, notices: list[str]) -> list[Label]:
    labels = []
    for column in columns:
        if key := _KEY_COLUMN.fullmatch(column.name):
            # Eurostat packs the dimensions into one cell, and their names into its heading.
            names = key[1].split(",")
            parts = column.text.str.splitn(",", len(names)).struct.unnest()
            for name, part in zip(names, parts, strict=True):
                labels.append(Label(name, words.role_of(name), part, always_named=True))
        else:
            labels.append(label_of(column, notices))
    labels = paired(with_dittos(labels, [], notices))
    if repeats(labels, []) or not any(label.splits for label in labels):
        labels = [
            replace(each, splits=True) if each.role != words.Role.MULTIPLIER else each
            for each in labels
        ]
    if sections.count() and repeats(labels, []):
        labels.insert(0, Label("section", None, sections))
    return labels
