"""A table's columns as numbers or labels, and errors that point at their rows."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.errors import InputError, Problem
from tailwatch.intake.column import without_missing
from tailwatch.intake.kinds import FLAGS
from tailwatch.models.timeseries.sample import Mask
from tailwatch.spec import suggest

ColumnKind = Literal["number", "flag", "text"]
MOST_PROBLEMS = 20


def missing_values(numbers: Ints, gaps: Mapping[str, Mask]) -> InputError:
    """`gaps` says, by column, which of the rows with these `numbers` need a value and lack it."""
    return InputError(
        [
            Problem(
                cause=f"is empty in {len(np.unique(numbers[absent])):,} rows that need it, from "
                "this one on. To keep rows that lack a covariate x, write fill(x, 0) + missing(x).",
                code="missing_covariate",
                row=int(numbers[absent].min()),
                column=name,
                option="missing",
                choices=("drop",),
            )
            for name, absent in gaps.items()
        ]
    )


@dataclass(frozen=True, eq=False)
class Rows:
    """A table that knows where in the file each row came from."""

    table: pl.DataFrame
    numbers: Ints

    def __len__(self) -> int:
        return len(self.numbers)

    def take(self, which: Ints | Mask) -> Self:
        index = np.flatnonzero(which) if which.dtype == bool else which
        table = self.table[index] if self.table.width else self.table
        return type(self)(table, self.numbers[index])

    def with_column(self, name: str, values: Floats) -> Self:
        columns = {**self.table.to_dict(), name: pl.Series(name, values, nan_to_null=True)}
        return type(self)(pl.DataFrame(columns), self.numbers)

    def only(self, names: Iterable[str]) -> Self:
        columns = [self.column(name) for name in dict.fromkeys(names)]
        return type(self)(pl.DataFrame(columns), self.numbers)

    def column(self, name: str, option: str | None = None) -> pl.Series:
        if name not in self.table.columns:
            cause = f'there is no column "{name}"; {suggest(name, self.table.columns)}'
            raise InputError(Problem(cause=cause, code="unknown_column", option=option))
        return self.table[name]

    def refuse(
        self, bad: Mask, column: str | None, cause: str | Callable[[int], str], code: str
    ) -> None:
        """Raises if any row is `bad`. A callable `cause` gets the row's place in the table."""
        if not bad.any():
            return
        places = np.flatnonzero(bad)
        numbers, first = np.unique(self.numbers[places], return_index=True)
        problems = [
            Problem(
                cause=cause if isinstance(cause, str) else cause(int(place)),
                code=code,
                row=int(number),
                column=column,
            )
            for number, place in zip(numbers[:MOST_PROBLEMS], places[first], strict=False)
        ]
        raise InputError(problems, problem_count=len(numbers))

    def kind(self, name: str) -> ColumnKind:
        dtype = self.column(name).dtype
        if dtype.is_temporal():
            cause = "holds dates, which a formula cannot use"
            raise InputError(Problem(cause=cause, column=name, code="date_in_formula"))
        return "flag" if dtype == pl.Boolean else "number" if dtype.is_numeric() else "text"

    def values(self, name: str) -> Floats:
        """NaN where missing. Yes and no are 1 and 0."""
        column = self.column(name)
        if self.kind(name) == "text":
            text = without_missing(column.cast(pl.String))
            words = {word: float(flag) for word, flag in FLAGS.items()}
            flags = text.str.to_lowercase().replace_strict(
                words, default=None, return_dtype=pl.Float64
            )
            # Whether "1.234" is about one or a thousand is for intake to settle, not for a cast.
            whole = text.set(~text.str.contains("^-?[0-9]+$").fill_null(False), None)
            column = flags.fill_null(whole.cast(pl.Float64))
            bad = (column.is_null() & text.is_not_null()).to_numpy()
            self.refuse(bad, name, lambda at: f'"{text[at]}" is text, not a number', "not_a_number")
        values = column.cast(pl.Float64).to_numpy()
        self.refuse(np.isinf(values), name, "is infinite", "not_a_number")
        return values

    def labels(self, name: str) -> pl.Series:
        if self.kind(name) == "text":
            return self.column(name).cast(pl.String)
        return number_labels(self.values(name), flag=self.kind(name) == "flag")


def number_label(value: float) -> str:
    return str(int(value)) if float(value).is_integer() else repr(float(value))


def number_labels(values: Floats, *, flag: bool = False) -> pl.Series:
    """2008.0 is "2008", so that a code is the same label however its file was typed."""
    column = pl.Series(values, nan_to_null=True)
    distinct = column.drop_nulls().unique().to_list()
    if not distinct:
        return column.cast(pl.String)
    names = [str(bool(each)) if flag else number_label(each) for each in distinct]
    return column.replace_strict(distinct, names, default=None, return_dtype=pl.String)


def label_codes(labels: pl.Series, levels: Iterable[str]) -> Ints:
    """Each label's place among the levels; -1 for an unknown or missing one."""
    places = labels.cast(pl.Enum(list(levels)), strict=False).to_physical()
    return places.cast(pl.Int64).fill_null(-1).to_numpy()


def refuse_unknown(rows: Rows, labels: pl.Series, levels: Iterable[str], column: str) -> None:
    """One problem for each label that is not among the levels."""
    known = list(levels)
    places = np.flatnonzero((label_codes(labels, known) < 0) & labels.is_not_null().to_numpy())
    if not len(places):
        return
    found = pl.DataFrame({"label": labels.gather(places), "row": rows.numbers[places]})
    counts = found.group_by("label", maintain_order=True).agg(
        pl.col("row").min(), pl.col("row").n_unique().alias("rows")
    )
    problems = [
        Problem(
            cause=f'the model does not know the category "{label}" ({count:,} '
            f"row{'s' * (count != 1)}); {suggest(label, known)}",
            code="unknown_category",
            row=row,
            column=column,
            value=label,
        )
        for label, row, count in counts.head(MOST_PROBLEMS).rows()
    ]
    raise InputError(problems, problem_count=counts.height)
