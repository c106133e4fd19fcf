"""Lines of delimited text to rows of cells, with the number of cells that each row really had.

Polars is fast, but pads short rows silently and misreads stray quotes. So the quotes and
separators are first counted here, and a block with stray quotes goes to the `csv` module.
"""

import csv
import re
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tailwatch.errors import InputError, Problem
from tailwatch.intake import limits
from tailwatch.intake.table.grid import PADDING

_QUOTE, _LINE_FEED = ord('"'), ord("\n")
_END = "\ue000"
"""A line of our own after the block: it is swallowed if a quote is still open."""


@dataclass(frozen=True)
class Records:
    cells: pl.DataFrame
    widths: NDArray[np.int32]
    rest: bytes
    """The start of a row whose quoted cell runs on into the next block."""
    trimmed: bool = False
    """Whether it is certain that no cell has padding at either end."""


def unclosed_quote(row: int) -> InputError:
    cause = (
        'a quotation mark (") opens a cell here and is not closed, so the rows after it would '
        "be lost. Remove it or close it; if this is the last row, the file may be cut short."
    )
    return InputError(Problem(cause=cause, code="unclosed_quote", row=row))


def without_quoted_cells(text: str) -> str:
    """Each quoted cell as one letter, whatever the separator, so that the rest can be counted."""
    return re.sub(r'(?<![^,;|\s])"(?:[^"]++|"")*+"(?![^,;|\s])', "x", text)


def split_records(block: bytes, separator: str, rows_before: int, rows_in_file: int) -> Records:
    data = np.frombuffer(block, np.uint8)
    line_ends, marks = data == _LINE_FEED, data == ord(separator)
    breaks = np.empty(0, np.intp)
    if b'"' in block:
        quotes = data == _QUOTE
        inside = np.logical_xor.accumulate(quotes)
        if not _quotes_are_regular(quotes, inside, line_ends | marks | quotes):
            return _split_slowly(block, separator, rows_before, rows_in_file)
        breaks = np.flatnonzero(line_ends & inside)
        line_ends &= ~inside
        marks &= ~inside
    ends = np.flatnonzero(line_ends)
    if not len(ends):
        return Records(pl.DataFrame(), np.empty(0, np.int32), block)
    separators = np.flatnonzero(marks)
    widths = np.diff(np.searchsorted(separators, ends), prepend=0) + 1
    starts = np.r_[0, ends + 1]
    for index in np.unique(np.searchsorted(ends, breaks[breaks < ends[-1]])):
        lines = block[starts[index] : ends[index]].decode().split("\n")
        _refuse_swallowed_rows(lines, separator, widths[index], rows_before + index + 1)
    width = int(widths.max())
    limits.check_shape(max(rows_in_file, len(ends)), width)
    cells = pl.read_csv(
        # The line in front keeps polars from taking the first bytes for a compressed file's.
        separator.encode() * (width - 1) + b"\n" + block[: ends[-1] + 1],
        has_header=False,
        separator=separator,
        schema={str(index): pl.String for index in range(width)},
        raise_if_empty=False,
    ).slice(1)
    if cells.height != len(ends):
        return _split_slowly(block, separator, rows_before, rows_in_file)
    edges = [separators, ends, *([np.flatnonzero(data == _QUOTE)] if b'"' in block else [])]
    hides_padding = len(breaks) or (separator in PADDING and len(edges) > 2)
    trimmed = not hides_padding and not any(_padded(data, each, separator) for each in edges)
    return Records(cells, widths.astype(np.int32), block[ends[-1] + 1 :], trimmed)


def _padded(data: NDArray[np.uint8], edges: NDArray[np.intp], separator: str) -> bool:
    """Whether a byte beside one of these places may be part of a padding character."""
    padding = [each.encode() for each in PADDING if each not in (separator, "\n")]
    first, last = np.zeros(256, bool), np.zeros(256, bool)
    first[[each[0] for each in padding]] = last[[each[-1] for each in padding]] = True
    # The block ends in a line feed, so wrapping round also looks at its first byte.
    after, before = data.take(edges + 1, mode="wrap"), data.take(edges - 1, mode="wrap")
    return bool(first.take(after).any() or last.take(before).any())


def _quotes_are_regular(
    quotes: NDArray[np.bool_], inside: NDArray[np.bool_], edges: NDArray[np.bool_]
) -> bool:
    """Whether every quote opens at the start of a cell and closes at its end."""
    opens_late = (quotes & inside)[1:] & ~edges[:-1]
    closes_early = (quotes & ~inside)[:-1] & ~edges[1:]
    return not (opens_late.any() or closes_early.any())


def _refuse_swallowed_rows(lines: list[str], separator: str, width: int, row: int) -> None:
    """Two stray quotes make one valid cell of all the rows between them."""
    widths = (without_quoted_cells(line).count(separator) + 1 for line in lines)
    if width > 2 and all(each == width for each in widths):
        raise unclosed_quote(int(row))


def _split_slowly(block: bytes, separator: str, rows_before: int, rows_in_file: int) -> Records:
    lines = [line + "\n" for line in block.decode().split("\n")[:-1]]
    csv.field_size_limit(max(csv.field_size_limit(), 2**30))
    reader = csv.reader([*lines, _END], delimiter=separator, skipinitialspace=separator != " ")
    mark = re.escape(separator)
    cell = rf'(?: *+"(?:[^"]|"")*+" *|(?! *")[^{mark}\n]*+)'
    well_quoted = re.compile(rf"{cell}(?:{mark}{cell})*+\n")
    rows: list[list[str]] = []
    done = 0
    for cells in reader:
        if reader.line_num > len(lines):
            break
        if reader.line_num > done + 1:
            spanned, row = lines[done : reader.line_num], rows_before + len(rows) + 1
            if not well_quoted.fullmatch("".join(spanned)):
                raise unclosed_quote(row)
            _refuse_swallowed_rows(spanned, separator, len(cells), row)
        rows.append(cells or [""])
        done = reader.line_num
    widths = np.array([len(cells) for cells in rows], np.int32)
    limits.check_shape(max(rows_in_file, len(rows)), int(widths.max(initial=0)))
    columns = [pl.Series(str(i), text, pl.String) for i, text in enumerate(zip_longest(*rows))]
    return Records(pl.DataFrame(columns), widths, "".join(lines[done:]).encode())
