"""An override for everything that the table reader would otherwise work out."""

import codecs
from typing import Literal

from pydantic import Field, field_validator

from tailwatch.intake.dates import DateOrder
from tailwatch.intake.numbers import DecimalMark
from tailwatch.spec import Spec

_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}


class TableOptions(Spec):
    sheet: str | None = None
    """The name of the workbook's sheet."""
    member: str | None = None
    """The name of the file within a zip archive."""
    encoding: str | None = None
    """Such as utf-8, utf-16 or cp1252."""
    separator: str | None = None
    """One character, or "tab"."""
    header_row: int | None = Field(default=None, ge=1)
    """The row with the column names, counted from 1."""
    last_row: int | None = Field(default=None, ge=1)
    """The table's last row; whatever is below it is left out."""
    decimal: DecimalMark | None = None
    """The decimal mark of numbers written as text."""
    date_order: DateOrder | None = None
    """How to read a date such as 01/02/2024."""
    total_rows: Literal["drop", "keep"] | None = None
    """What to do with rows that look like totals."""
    short_rows: Literal["refuse", "pad"] = "refuse"
    """Whether a row with too few cells is a fault, or ends in empty cells."""

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        if name is None:
            return None
        try:
            "a".encode(name)
        except (LookupError, ValueError):
            raise ValueError(f'"{name}" is not an encoding; try utf-8, utf-16 or cp1252') from None
        return codecs.lookup(name).name

    @field_validator("separator")
    @classmethod
    def _one_character(cls, separator: str | None) -> str | None:
        if separator is None:
            return None
        separator = _SEPARATOR_NAMES.get(separator.lower(), separator)
        if len(separator) != 1 or not separator.isascii() or separator in '"\r\n\0':
            raise ValueError('must be one character, such as "," or ";", or the word "tab"')
        return separator
