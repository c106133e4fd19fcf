"""CSV, TSV and their kin, read block by block."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import IO

import numpy as np
import polars as pl

from tailwatch.intake import limits
from tailwatch.intake.table.containers import blocks
from tailwatch.intake.table.decoding import Decoder
from tailwatch.intake.table.grid import Detected, Grid, Progress, row_numbers, tidy
from tailwatch.intake.table.options import TableOptions
from tailwatch.intake.table.records import split_records, unclosed_quote, without_quoted_cells

SEPARATORS = "\t;|,"
"""The comma is last, since it also turns up within the cells of the other kinds."""
_PREVIEW_BLOCK_BYTES = 500_000
_SAMPLE_BYTES = 200_000
_SAMPLE_LINES = 200


def read_delimited(
    stream: IO[bytes], options: TableOptions, max_rows: int | None, progress: Progress
) -> Grid:
    line_count = 0 if max_rows else _count_lines(stream, progress)
    decoder = Decoder(options.encoding)
    content = decoder.lines(blocks(stream, _PREVIEW_BLOCK_BYTES if max_rows else None))
    separator, content = _separator_and_content(content, options.separator)
    frames, widths = [pl.DataFrame(schema={"0": pl.String})], [np.empty(0, np.int32)]
    rest, done, widest = b"", 0, 1
    for block in content:
        block = rest + block
        records = split_records(block, separator, done, line_count)
        rest, done = records.rest, done + len(records.widths)
        widest = max(widest, records.cells.width)
        limits.check_shape(done, widest)
        if len(records.widths):
            composed = block.isascii() or unicodedata.is_normalized("NFC", block.decode())
            frames.append(tidy(records.cells, composed=composed, trimmed=records.trimmed))
            widths.append(records.widths)
        if max_rows and done > max_rows:
            break
        if len(rest) > limits.MAX_ROW_BYTES:
            raise unclosed_quote(done + 1)
        progress(min(done / max(line_count, 1), 1.0))
    else:
        if rest:
            raise unclosed_quote(done + 1)
    return Grid(
        pl.concat(frames, how="diagonal", rechunk=False),
        row_numbers(done),
        Detected(format="csv", encoding=decoder.encoding or "utf-8", separator=separator),
        widths=pl.Series(np.concatenate(widths)),
        notices=(decoder.notice,) if decoder.notice else (),
        ends_mid_line=decoder.ends_mid_line,
    )


def _count_lines(stream: IO[bytes], progress: Progress) -> int:
    """A first pass that keeps nothing, so that a file past the limits costs no memory."""
    feeds = returns = 0
    for block in blocks(stream):
        data = np.frombuffer(block, np.uint8)
        feeds += int(np.count_nonzero(data == ord("\n")))
        returns += int(np.count_nonzero(data == ord("\r")))
        limits.check_shape(max(feeds, returns), 1)
        progress(0.0)
    return max(feeds, returns)


def _separator_and_content(
    content: Iterator[bytes], chosen: str | None
) -> tuple[str, Iterator[bytes]]:
    first = next(content, b"")
    if declared := re.match(rb'(?i)"?sep=([^\n"\x80-\xff])"?[ ,;\t]*\n', first):
        # Excel hides this line, so it is not counted as a row either.
        first = first[declared.end() :]
        chosen = chosen or declared[1].decode()
    start = [first]
    while sum(map(len, start)) < _SAMPLE_BYTES and (block := next(content, None)):
        start.append(block)
    sample = b"".join(start)[:_SAMPLE_BYTES].decode(errors="ignore")
    return chosen or _detect_separator(sample), chain(filter(None, start), content)


def _detect_separator(sample: str) -> str:
    """Of the separators that give many rows one width, the one under which they start first."""
    lines = [line for line in without_quoted_cells(sample).split("\n") if line.strip()]
    del lines[_SAMPLE_LINES:]
    fits: dict[str, tuple[int, int]] = {}
    for separator in SEPARATORS:
        widths = [line.count(separator) + 1 for line in lines]
        for usual, count in Counter(width for width in widths if width > 1).most_common(1):
            pairs = (i for i, pair in enumerate(pairwise(widths)) if pair == (usual, usual))
            fits[separator] = count, next(pairs, len(lines))
    most = max((count for count, _ in fits.values()), default=0)
    starts = {mark: start for mark, (count, start) in fits.items() if 2 * count > most}
    return min(starts, key=starts.__getitem__, default=",")
