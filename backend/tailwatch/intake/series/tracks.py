"""A track is the cells of one series, found and named but not yet checked."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from tailwatch.intake import limits
from tailwatch.intake.series.about import About, unit_in
from tailwatch.intake.series.figures import Figures
from tailwatch.intake.series.labels import Label
from tailwatch.intake.series.period_column import Periods
from tailwatch.intake.series.words import Role, frequency_named, power_named
from tailwatch.series.periods import Ordinals

MAX_SERIES = 200_000
_NOT_IN_NAMES = (Role.UNIT, Role.DETAIL)


@dataclass(frozen=True, eq=False)
class Track:
    about: About
    cells: Ordinals
    """Positions in the figures."""
    periods: Periods
    powers: Ordinals | None = None
    """For each cell, the power of ten that the file gives it in."""


@dataclass(frozen=True, eq=False)
class Found:
    tracks: list[Track]
    figures: Figures
    about: About
    period_columns: tuple[str, ...] = ()
    label_columns: tuple[str, ...] = ()
    could_be_labels: tuple[str, ...] = ()
    """Columns that would tell rows with the same period apart."""


@dataclass(eq=False)
class Group:
    """The rows that share their labels."""

    rows: Ordinals
    about: About = field(default_factory=About)
    parts: list[str] = field(default_factory=list)
    """What its name is made of."""


def group_rows(labels: Sequence[Label], height: int, *, name_constants: bool) -> list[Group]:
    """In order of first appearance. `name_constants` puts codes that never vary in the names."""
    keys = {str(index): label.codes for index, label in enumerate(labels) if label.splits}
    frame = pl.DataFrame({"row": np.arange(height), **keys})
    rows = frame.group_by(list(keys) or pl.lit(0), maintain_order=True).agg("row")["row"]
    check_count(len(rows))
    order, sizes = np.concatenate([each.to_numpy() for each in rows]), rows.list.len().to_numpy()
    starts = np.cumsum(sizes, dtype=np.int64) - sizes
    groups = [Group(each) for each in np.split(order, starts[1:])]
    spare = []
    for label in labels:
        if label.role in (Role.FLAG, Role.MULTIPLIER) and not label.splits:
            continue
        codes, texts = (_shared(each, order, starts) for each in (label.codes, label.text))
        for group, code, text in zip(groups, codes, texts, strict=True):
            if code is not None:
                _describe(group.about, label, code, text or code)
        if not label.splits:
            continue
        telling = len(set(codes)) > 1 or (name_constants and label.is_code)
        if label.always_named or (telling and label.role not in _NOT_IN_NAMES):
            _extend_names(groups, codes)
        elif len(set(codes)) > 1 or (name_constants and label.role not in _NOT_IN_NAMES):
            spare.append(codes)
    for codes in spare:
        names = {tuple(group.parts) for group in groups}
        if len(names) < len(groups) or names == {()}:
            _extend_names(groups, codes)
    return groups


def check_count(series: int) -> None:
    if series > MAX_SERIES:
        raise limits.too_large(f"the file has more than {MAX_SERIES:,} series. Split it.")


def combined(column: About, group: Group, *, name_column: bool) -> About:
    """What is known of a series from its column and from its rows."""
    parts = [column.name] * bool(column.name and (name_column or not group.parts)) + group.parts
    are_codes = " " not in "".join(parts) and all(part == part.upper() for part in group.parts)
    rows = group.about
    return About(
        name=("." if are_codes else " / ").join(parts),
        title=", ".join(filter(None, [column.title, rows.title])) or None,
        unit=column.unit
        or rows.unit
        or next(filter(None, map(unit_in, rows.labels.values())), None),
        source=column.source or rows.source,
        frequency=rows.frequency or column.frequency,
        labels=column.labels | rows.labels,
    )


def uniquely_named(tracks: list[Track], fallback: str, notices: list[str]) -> list[Track]:
    seen: Counter[str] = Counter()
    result = []
    for track in tracks:
        wanted = name = track.about.name or fallback
        while seen[name]:
            seen[wanted] += 1
            name = f"{wanted} ({seen[wanted]})"
        if name != wanted and seen[wanted] == 2:
            notices.append(f'Several series are called "{wanted}". The second is named "{name}".')
        seen[name] += 1
        result.append(replace(track, about=replace(track.about, name=name)))
    return result


def powers_of(labels: Sequence[Label], notices: list[str]) -> Ordinals | None:
    """For each row, the power of ten in the multiplier column, if there is one."""
    label = next((each for each in labels if each.role == Role.MULTIPLIER), None)
    if label is None or label.codes.null_count() == len(label.codes):
        return None
    powers = {code: power_named(code, label.name) for code in label.codes.drop_nulls().unique()}
    if unknown := sorted(code for code, power in powers.items() if power is None):
        notices.append(
            f'Column "{label.name}": the multiplier "{unknown[0]}" is not known, and is not in '
            "the unit. Check the scale of the figures."
        )
    return (
        label.codes.replace_strict(powers, default=0, return_dtype=pl.Int64).fill_null(0).to_numpy()
    )


def _shared(text: pl.Series, order: Ordinals, starts: Ordinals) -> list[str | None]:
    """For each group, the one value that its filled cells have, or None if they differ."""
    group = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(order)))
    low, high = pl.col("text").min(), pl.col("text").max()
    frame = pl.DataFrame({"group": group, "text": text.gather(order)})
    shared = frame.group_by("group", maintain_order=True).agg(pl.when(low == high).then(low))
    return shared["text"].to_list()


def _describe(about: About, label: Label, code: str, text: str) -> None:
    about.labels[label.name] = text
    if label.role == Role.UNIT:
        about.unit = about.unit or text
    elif label.role == Role.SOURCE:
        about.source = text
    elif label.role == Role.FREQUENCY:
        about.frequency = frequency_named(code)
    elif label.role == Role.TITLE or (label.splits and text != code):
        about.title = ", ".join(filter(None, [about.title, text]))


def _extend_names(groups: list[Group], codes: list[str | None]) -> None:
    for group, code in zip(groups, codes, strict=True):
        if code is not None:
            group.parts.append(" ".join(code.split()))
