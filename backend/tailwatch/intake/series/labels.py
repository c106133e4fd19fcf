"""Columns that say which series a row belongs to, or describe it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from tailwatch.intake.column import Column
from tailwatch.intake.labels import tidy_labels
from tailwatch.intake.series.body import is_ditto
from tailwatch.intake.series.words import Role, role_of

_CODE = r"^[A-Z0-9_][A-Z0-9_.@$-]{0,39}$"
_CODE_AND_MEANING = r"^([A-Za-z0-9_.@$-]+): ?(.+)$"


@dataclass(frozen=True, eq=False)
class Label:
    name: str
    role: Role | None
    codes: pl.Series
    meanings: pl.Series | None = None
    """What the codes stand for, where the file spells it out."""
    splits: bool = True
    """Whether rows that differ in it belong to different series."""
    always_named: bool = False
    """Whether it is part of a series' name even where the name is unique without it."""

    @property
    def text(self) -> pl.Series:
        return self.codes if self.meanings is None else self.meanings.fill_null(self.codes)

    @property
    def is_code(self) -> bool:
        return bool(self.codes.unique().str.contains(_CODE).all())


def label_of(column: Column, notices: list[str]) -> Label:
    """An analyst's label. Spellings that differ only in case or spacing are one label."""
    tidy, said = tidy_labels(column)
    # "NA" is Namibia, or national accounts: among series no label means missing.
    notices.extend(notice for notice in said if "counted as empty" not in notice)
    role = role_of(column.name)
    describes = role in (Role.FLAG, Role.MULTIPLIER, Role.SOURCE, Role.DETAIL)
    return Label(column.name, role, tidy.fill_null(column.text), splits=not describes)


def coded_label(column: Column, *, splits: bool) -> Label:
    """An SDMX label, whose heading and cells may be written "M: Monthly"."""
    label = Label(column.name.split(":")[0], role_of(column.name), column.text, splits=splits)
    distinct = column.text.drop_nulls().unique()
    if label.role == Role.TITLE or not distinct.str.contains(_CODE_AND_MEANING).all():
        return label
    codes, meanings = (column.text.str.extract(_CODE_AND_MEANING, group) for group in (1, 2))
    return replace(label, codes=codes, meanings=meanings)


def paired(labels: Sequence[Label]) -> list[Label]:
    """Neighbours such as "Country Name" and "Country Code" become one label."""
    result: list[Label] = []
    for label in labels:
        last = result[-1] if result else None
        if last is None or last.meanings is not None or not _are_pair(last, label):
            result.append(label)
            continue
        code, meaning = (last, label) if last.is_code else (label, last)
        result[-1] = replace(code, name=meaning.name, meanings=meaning.codes)
    return result


def with_dittos(
    labels: Sequence[Label], beside: Sequence[pl.Series], notices: list[str]
) -> list[Label]:
    """Blank cells take the label above them, unless that would make two rows alike."""
    result = list(labels)
    for index, label in enumerate(labels):
        if label.role not in (Role.FLAG, Role.DETAIL) and is_ditto(label.codes):
            trial = result.copy()
            trial[index] = replace(label, codes=label.codes.forward_fill())
            # Under a new outer label, as in a row of totals, a blank is more likely just blank.
            outer = (each.codes for each in result[:index] if each.splits)
            nested = not any((label.codes.is_null() & (c != c.shift(1))).any() for c in outer)
            before, after = repeats(result, beside), repeats(trial, beside)
            if after < before or (nested and after == before):
                result = trial
                notices.append(f'Column "{label.name}": an empty cell takes the label above it.')
    return result


def repeats(labels: Sequence[Label], beside: Sequence[pl.Series]) -> int:
    """How many rows are the same as an earlier one in the splitting labels and in `beside`."""
    keys = [*beside, *(label.codes for label in labels if label.splits)]
    return len(keys[0]) - distinct_count(keys) if keys else 0


def distinct_count(keys: Sequence[pl.Series]) -> int:
    return pl.DataFrame({str(index): key for index, key in enumerate(keys)}).n_unique()


def _are_pair(first: Label, second: Label) -> bool:
    roles = {first.role, second.role} - {None, Role.CODE, Role.TITLE}
    if second.meanings is not None or first.is_code == second.is_code:
        return False
    if roles and first.role != second.role:
        return False
    count = first.codes.n_unique()
    return count == second.codes.n_unique() == distinct_count([first.codes, second.codes])
