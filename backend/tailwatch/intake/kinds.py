"""What a column holds, when nobody has said."""

import re
from typing import Literal

import polars as pl

from tailwatch.intake.column import Column, without_missing
from tailwatch.intake.dates import looks_like_date
from tailwatch.intake.numbers import looks_like_number

Kind = Literal["number", "date", "flag", "text"]
FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "ja", "j", "sant", "wahr"), True),
    **dict.fromkeys(("false", "no", "n", "nej", "nein", "falskt", "falsch"), False),
}
FEW_LABELS = 1000
_SAMPLE_ROWS = 2000
_MOST = 0.8
_CODE = r"^(?:0[0-9][0-9. ]*|[0-9]{16,})$"
"""A leading zero, or more digits than a float can hold."""
_DATE_HEADER = re.compile(r"(?i:(?<![a-z])date(?![a-z])|datum)|[a-z]Date(?![a-z])")
_INDUSTRY_HEADER = re.compile(r"(?i)(?:nace|sni|naics|isic|wz)(?:[ _-]?(?:code|kod))?")
_DATE_DIGITS = r"^(?:[1-6][0-9]{4}|(?:19|20)[0-9]{2}[01][0-9][0-3][0-9])$"


def kind_of(column: Column) -> Kind:
    """The kind of most cells. The odd ones out are for the parser to point at."""
    text = column.text.drop_nulls()
    sample = without_missing(text.gather_every(len(text) // _SAMPLE_ROWS + 1)).drop_nulls()
    if sample.is_empty():
        sample = without_missing(text).drop_nulls().head(_SAMPLE_ROWS)
    if sample.is_empty():
        return "number"
    if _INDUSTRY_HEADER.fullmatch(column.name):
        return "text"
    enough = _MOST * len(sample) if len(sample) > 10 else len(sample) / 2
    if _DATE_HEADER.search(column.name) and sample.str.contains(_DATE_DIGITS).sum() > enough:
        return "date"
    if looks_like_number(sample).sum() > enough:
        written = column.text if column.typed is None else column.text.filter(~column.typed)
        is_code = written.str.contains(_CODE).any() or text.str.contains("^[0-9]{16,}$").any()
        return "text" if is_code else "number"
    if looks_like_date(sample).sum() > enough:
        return "date"
    if sample.str.to_lowercase().is_in(list(FLAGS)).all():
        words = without_missing(text.unique()).str.to_lowercase()
        return "flag" if words.is_in(list(FLAGS)).all() else "text"
    return "text"


def has_few_labels(text: pl.Series) -> bool:
    return text.head(10 * FEW_LABELS).n_unique() <= FEW_LABELS
