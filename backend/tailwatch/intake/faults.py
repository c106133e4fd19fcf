"""Problems with single rows, kept as a frame because a file may have millions of them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import polars as pl

from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import Column

FAULT_SCHEMA = pl.Schema(
    {
        "row": pl.Int64(),
        "column": pl.String(),
        "value": pl.String(),
        "cause": pl.String(),
        "code": pl.String(),
    }
)
PROBLEMS_IN_ERROR = 100
QUOTED_LENGTH = 60


def no_faults() -> pl.DataFrame:
    return pl.DataFrame(schema=FAULT_SCHEMA)


def faults_where(column: Column, bad: pl.Series, code: str, cause: str | pl.Series) -> pl.DataFrame:
    """A fault for each cell that is `bad`. A series of causes has one for each such cell."""
    if not bad.any():
        return no_faults()
    return pl.DataFrame({"row": column.rows.filter(bad), "value": column.text.filter(bad)}).select(
        pl.col("row").cast(pl.Int64),
        pl.lit(column.name).alias("column"),
        "value",
        pl.lit(cause).alias("cause"),
        pl.lit(code).alias("code"),
    )


def merge(faults: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat([no_faults(), *faults]).sort("row", maintain_order=True)


def as_problems(faults: pl.DataFrame, limit: int = PROBLEMS_IN_ERROR) -> list[Problem]:
    """The first faults as problems, whose cause quotes the value."""
    problems = []
    for fault in faults.head(limit).iter_rows(named=True):
        if fault["value"] is not None:
            fault["cause"] = f"{quoted(fault['value'])} {fault['cause']}"
        problems.append(Problem(**fault))
    return problems


def refuse(faults: pl.DataFrame) -> None:
    if faults.height:
        raise InputError(as_problems(faults), problem_count=faults.height)


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Put the file's name on any `InputError` raised within."""
    try:
        yield
    except InputError as error:
        error.file = error.file or name
        raise


def quoted(text: str) -> str:
    text = "".join(each if each.isprintable() else " " for each in text[: QUOTED_LENGTH + 1])
    return f'"{text[:QUOTED_LENGTH]}..."' if len(text) > QUOTED_LENGTH else f'"{text}"'


def listed(items: Iterable[object], total: int | None = None, shown: int = 5) -> str:
    """Such as "3, 4 and 9" or "a, b, c, d, e and 12 more"."""
    words = [str(each) for each in items]
    hidden = (total or len(words)) - len(words[:shown])
    words = words[:shown] + ([f"{hidden:,} more"] if hidden else [])
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
