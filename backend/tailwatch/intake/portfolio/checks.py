"""Checks that compare rows with each other."""

import numpy as np
import polars as pl

from tailwatch.intake.faults import FAULT_SCHEMA
from tailwatch.intake.labels import may_repeat
from tailwatch.portfolio import SOURCE_ROW


def cross_checks(table: pl.DataFrame, headers: dict[str, str]) -> list[pl.DataFrame]:
    faults = []
    if "id" in table.columns:
        faults.append(_repeated_ids(table, headers["id"]))
    if "borrower" in table.columns:
        wanted = [each for each in ("pd", "sector", "count") if each in table.columns]
        shared = _suspect_borrowers(table.select(SOURCE_ROW, "borrower", *wanted))
        for own in wanted:
            check = _pooled_borrowers if own == "count" else _disagreements
            faults.append(check(shared, own, headers.get(own) or headers["rating"]))
    return faults


def _rows_sharing(table: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    """The rows whose key may occur again; mostly few, so that what follows is cheap."""
    return table.filter(may_repeat(table.select(key).hash_rows()) & table[key[0]].is_not_null())


def _suspect_borrowers(table: pl.DataFrame) -> pl.DataFrame:
    """The rows of borrowers whose rows are not all alike, found by sorting hashes."""
    table = table.drop_nulls("borrower")
    borrowers = table["borrower"].hash()
    order = np.argsort(borrowers.to_numpy())
    ordered = borrowers.to_numpy()[order]
    contents = table.drop(SOURCE_ROW).hash_rows().to_numpy()[order]
    odd = contents[1:] != contents[:-1]
    if "count" in table.columns:
        odd |= (table["count"] > 1).to_numpy()[order][1:]
    suspects = pl.Series(ordered[1:][odd & (ordered[1:] == ordered[:-1])])
    return table.filter(borrowers.is_in(suspects.implode()))


def _faults(rows: pl.DataFrame, own: str, header: str, code: str, cause: pl.Expr) -> pl.DataFrame:
    return rows.select(
        row=SOURCE_ROW, column=pl.lit(header), value=own, cause=cause, code=pl.lit(code)
    ).cast(FAULT_SCHEMA)


def _repeated_ids(table: pl.DataFrame, header: str) -> pl.DataFrame:
    key = ["id", "bank"] if "bank" in table.columns else ["id"]
    repeats = (
        _rows_sharing(table.select(SOURCE_ROW, *key), key)
        .with_columns(first=pl.col(SOURCE_ROW).min().over(key))
        .filter(pl.col(SOURCE_ROW) != pl.col("first"))
    )
    cause = pl.format("is also the id in row {}; each loan needs its own", "first")
    return _faults(repeats, "id", header, "duplicate_id", cause)


def _disagreements(shared: pl.DataFrame, own: str, header: str) -> pl.DataFrame:
    """Every row of the borrower is at fault, since nothing tells which one is right."""
    value, row = pl.col(own), pl.col(SOURCE_ROW)
    if own == "pd":
        shared = shared.drop_nulls(own)
    differs = shared.select(value.ne_missing(value.first().over("borrower"))).to_series()
    others = (
        shared.filter(differs).group_by("borrower").agg(other=value.first(), other_row=row.first())
    )
    rows = shared.join(others, on="borrower", maintain_order="left")
    cause = pl.format(
        f'borrower "{{}}" has more than one {"PD" if own == "pd" else own}: '
        "{} in row {} and {} in row {}",
        "borrower",
        value.first().over("borrower").cast(pl.String).fill_null("none"),
        row.first().over("borrower"),
        pl.col("other").cast(pl.String).fill_null("none"),
        "other_row",
    )
    faults = _faults(rows, own, header, f"borrower_{own}", cause)
    return faults.with_columns(value=pl.lit(None, pl.String))


def _pooled_borrowers(shared: pl.DataFrame, own: str, header: str) -> pl.DataFrame:
    rows = shared.filter(pl.col(own) > 1, pl.len().over("borrower") > 1)
    cause = pl.format(
        'makes the row a pool, but "{}" is one borrower with several rows', "borrower"
    )
    return _faults(rows, own, header, "pooled_borrower", cause)
