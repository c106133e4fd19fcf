"""Chooses a workbook's sheet and reads it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any, Literal

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.faults import listed, quoted
from tailwatch.intake.numbers import looks_like_number
from tailwatch.intake.table.containers import damaged
from tailwatch.intake.table.grid import Detected, Grid, KnownHeader, Progress
from tailwatch.intake.table.sheets import Sheet, Workbook, open_xls, open_xml_workbook
from tailwatch.intake.table.typed_cells import grid_of_values

_SAMPLE_ROWS = 100
_EMPTY, _TEXT, _TABLE, _EXPECTED_TABLE = range(4)


def read_workbook(
    path: Path,
    kind: Literal["xlsx", "xls", "ods"],
    name: str | None,
    max_rows: int | None,
    known: KnownHeader | None,
    progress: Progress,
) -> Grid:
    cancellation: list[BaseException] = []

    def report(share: float = 0.0) -> None:
        try:
            progress(share)
        except BaseException as error:
            cancellation.append(error)
            raise

    try:
        with open_xls(path) if kind == "xls" else open_xml_workbook(path, kind, report) as book:
            notices = []
            if name is None:
                name, sheet = _choose(book, known)
                if len(book.names) > 1:
                    notices.append(f"Of {len(book.names)} sheets, {quoted(name)} was read.")
            else:
                name = _find(book, name)
                sheet = book.load(name)
            detected = Detected(format=kind, sheet=name, sheets=tuple(book.names))
            rows = islice(_unmerged(sheet), max_rows + 1 if max_rows else None)
            grid = grid_of_values(rows, detected, sheet.height, report)
            return replace(grid, notices=tuple(notices))
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # The parsers fail on damaged files in countless ways, a Rust panic among them.
        if cancellation:
            raise
        raise damaged("workbook") from error


def _unmerged(sheet: Sheet) -> Iterator[list[Any]]:
    """A label merged down several rows belongs to each. An amount does not: it would multiply."""
    starts = defaultdict(list)
    for top, bottom, column in sheet.merged:
        if bottom > top:
            starts[top].append((bottom, column))
    labels: dict[int, tuple[int, str]] = {}
    for index, row in enumerate(sheet.rows):
        for column, (bottom, label) in labels.items():
            if index <= bottom and column < len(row):
                row[column] = label
        for bottom, column in starts.get(index, ()):
            first = row[column] if column < len(row) else None
            if isinstance(first, str) and not looks_like_number(pl.Series([first.strip()]))[0]:
                labels[column] = bottom, first
        yield row


def _find(book: Workbook, name: str) -> str:
    for each in book.names:
        if each.strip().casefold() == name.strip().casefold():
            return each
    raise _ask(f"there is no sheet {quoted(name)}", book.names)


def _choose(book: Workbook, known: KnownHeader | None) -> tuple[str, Sheet]:
    best: list[str] = []
    best_rank, chosen = -1, None
    for name in [each for each in book.names if each not in book.hidden] or book.names:
        sheet = book.load(name)
        sample = list(islice(sheet.rows, _SAMPLE_ROWS))
        rank = _rank(sample, known)
        if rank > best_rank:
            best_rank, best, chosen = rank, [], replace(sheet, rows=chain(sample, sheet.rows))
        if rank == best_rank:
            best.append(name)
    if chosen is None:
        raise InputError("the workbook has no sheet with cells.")
    if len(best) > 1 and best_rank != _EMPTY:
        raise _ask("several sheets could hold the table", best)
    return best[0], chosen


def _rank(sample: list[list[Any]], known: KnownHeader | None) -> int:
    filled = [[cell for cell in row if cell not in (None, "")] for row in sample]
    wide = [row for row in filled if len(row) > 1]
    if known and any(sum(known(str(cell)) for cell in row) > 1 for row in wide[:-1]):
        return _EXPECTED_TABLE
    if sum(any(not str(cell)[0].isalpha() for cell in row) for row in wide) > 1:
        return _TABLE
    return _TEXT if any(filled) else _EMPTY


def _ask(fault: str, names: list[str]) -> InputError:
    cause = f"{fault}. Set the option sheet to one of {listed(map(quoted, names), shown=10)}."
    return InputError(
        Problem(cause=cause, code="choose_sheet", option="sheet", choices=tuple(names))
    )
