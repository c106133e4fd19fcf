"""Which labels tell series apart, judged by how many rows would clash without them."""

from dataclasses import replace

import polars as pl

from tailwatch.intake.faults import listed, quoted
from tailwatch.intake.series.labels import Label, repeats
from tailwatch.intake.series.words import Role

# One repeated row is a mistake. This share of them shows a dimension that has been overlooked.
LEAST_REPEATS_OF_A_DIMENSION = 0.25


def without_remarks(
    labels: list[Label], periods: pl.Series, notices: list[str], *, keep_one: bool
) -> list[Label]:
    """Text that is sparse or new on most rows does not split, unless many rows need it to."""
    result, remarks, height = list(labels), [], len(periods)
    for index, label in reversed(list(enumerate(labels))):
        sparse = 2 * label.codes.null_count() > height
        if (
            not label.splits
            or label.role
            or not (sparse or 2 * label.codes.n_unique() > height > 2)
        ):
            continue
        trial = result.copy()
        trial[index] = replace(label, splits=False)
        if keep_one and not sparse and not any(each.splits for each in trial):
            continue
        if repeats(trial, [periods]) < LEAST_REPEATS_OF_A_DIMENSION * height:
            result = trial
            remarks.append(quoted(label.name))
    if remarks:
        notices.append(f"Left out as text that names no series: column {listed(remarks[::-1])}.")
    return result


def with_overlooked(
    labels: list[Label], numbered: list[Label], periods: pl.Series, notices: list[str]
) -> list[Label]:
    """A column taken for a remark or a figure is a dimension if many rows differ only in it."""
    left = repeats(labels, [periods])
    idle = [each for each in labels if not each.splits and not each.name.startswith("OBS_")]
    for label in [*idle, *numbered]:
        if left < LEAST_REPEATS_OF_A_DIMENSION * len(periods):
            break
        promoted = replace(label, splits=True, role=Role.CODE)
        trial = [each for each in labels if each is not label] + [promoted]
        if (after := repeats(trial, [periods])) <= left / 2:
            labels, left = trial, after
            notices.append(f'Column "{label.name}" was read as a label that tells series apart.')
    return labels


def separating(labels: list[Label], numbered: list[Label], periods: pl.Series) -> tuple[str, ...]:
    """The columns to offer as labels where rows still clash."""
    if not (left := repeats(labels, [periods])):
        return ()
    idle = [each for each in (*labels, *numbered) if not each.splits]
    return tuple(each.name for each in idle if repeats(labels, [periods, each.codes]) < left)
