"""Text columns that sort rows into groups, where a stray capital would make a second group."""

import re
import unicodedata

import numpy as np
import polars as pl

from tailwatch.intake.column import Column, repeats_often
from tailwatch.intake.faults import counted, listed, quoted

NO_LABEL = (
    "NA",
    "N/A",
    "n/a",
    "n.a.",
    "#N/A",
    "#NV",
    "#SAKNAS!",
    "NULL",
    "null",
    "NaN",
    "nan",
    "-",
)
"""Narrower than the marks for a missing number: "None" and "missing" can be real categories."""


def fold(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower()
    return re.sub("[−–—]", "-", " ".join(text.split()))


def tidy_labels(column: Column) -> tuple[pl.Series, list[str]]:
    """Marks for missing become null, and each label gets its commonest spelling."""
    text, notices = column.text, []
    few = text.unique() if repeats_often(text) else None
    if (text if few is None else few).is_in(NO_LABEL).any():
        marked = text.is_in(NO_LABEL).fill_null(False)
        marks = listed(map(quoted, text.filter(marked).unique().sort()))
        cells = counted(int(marked.sum()), "cell")
        notices.append(f'Column "{column.name}": {marks} counted as empty ({cells}).')
        text, few = text.set(marked, None), None
    if few is None and not text.str.contains(r"[^!-`]|\.$").any():
        return text, notices  # Only capitals and digits, as in a million customer numbers.
    distinct = (text.unique() if few is None else few).drop_nulls()
    keys = distinct
    if (keys.str.len_bytes() != keys.str.len_chars()).any():
        keys = keys.str.normalize("NFKC")
    keys = keys.str.to_lowercase().str.replace_all(r"\s+", " ").str.strip_suffix(".")
    clashes = may_repeat(keys.hash())
    if not clashes.any():
        return text, notices
    spellings = pl.DataFrame({"text": distinct.filter(clashes), "key": keys.filter(clashes)})
    counts = text.filter(text.is_in(spellings["text"].implode())).alias("text").value_counts()
    changes = (
        spellings.join(counts, on="text")
        .sort("count", "text", descending=[True, False])
        .with_columns(usual=pl.col("text").first().over("key"))
        .filter(pl.col("text") != pl.col("usual"))
    )
    pairs = (
        f"{quoted(old)} as {quoted(new)}" for old, new in changes["text", "usual"].head().rows()
    )
    notices.append(f'Column "{column.name}": read {listed(pairs, changes.height)}.')
    return text.replace(changes["text"], changes["usual"]), notices


def may_repeat(hashes: pl.Series) -> pl.Series:
    """Which hashes occur twice. Sorting takes far less memory than a table of millions of keys."""
    ordered = np.sort(hashes.to_numpy())
    repeated = pl.Series(ordered[1:][ordered[1:] == ordered[:-1]])
    return hashes.is_in(repeated.implode())
