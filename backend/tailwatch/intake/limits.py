"""How much one file may hold. Every limit is checked before the memory is spent."""

from tailwatch.errors import InputError, Problem

MAX_FILE_BYTES = 4_000_000_000
MAX_UNPACKED_BYTES = 4_000_000_000
"""Of a gzip file, a zip member, or all the parts of an xlsx or ods workbook."""
MAX_ROWS = 20_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 400_000_000
MAX_ROW_BYTES = 4_000_000
MAX_SHEET_CELLS = 50_000_000
"""The rectangle from A1 to a sheet's last used row and column."""
MAX_SPARSE_SHEET_CELLS = 5_000_000
"""The same, for a sheet in which under one cell in fifty is used."""
MAX_SHARED_TEXT_BYTES = 1_000_000_000
"""The part of a workbook that must be held in memory whole."""


def too_large(cause: str) -> InputError:
    return InputError(Problem(cause=cause, code="too_large"))


def check_bytes(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise too_large(
            f"{what} is larger than the limit of {limit / 1e9:g} GB. "
            "Split it, or leave out columns that are not needed."
        )


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise too_large(f"the file has more than {MAX_ROWS:,} rows, which is the limit. Split it.")
    if columns > MAX_COLUMNS:
        raise too_large(f"the file has {columns:,} columns; the limit is {MAX_COLUMNS:,}.")
    if rows * columns > MAX_CELLS:
        raise too_large(
            f"{rows:,} rows of up to {columns:,} columns exceed the limit of {MAX_CELLS:,} cells. "
            "Leave out columns that are not needed."
        )
