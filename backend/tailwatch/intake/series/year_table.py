"""A row for each year and a column for each month or quarter, which together are one series."""

from collections.abc import Sequence

import numpy as np

from tailwatch.intake.series.about import About
from tailwatch.intake.series.period_column import KINDS, Periods
from tailwatch.intake.series.spelling import is_part_of_year, spell
from tailwatch.intake.series.tracks import Group, Track, combined
from tailwatch.series import Frequency
from tailwatch.series.periods import first_days, periods_holding


def across_the_year(
    tracks: list[Track], columns: Sequence[About], groups: Sequence[Group]
) -> list[Track]:
    """`tracks` go column by column, and within a column group by group."""
    spelled = {
        i: spell(f"2000 {each.name}")
        for i, each in enumerate(columns)
        if is_part_of_year(each.name)
    }
    if not spelled or any((t.periods.kinds != KINDS.index(Frequency.ANNUAL)).any() for t in tracks):
        return tracks
    for frequency in (Frequency.MONTHLY, Frequency.QUARTERLY):
        parts = {
            i: each.part for i, each in spelled.items() if each and each.frequency == frequency
        }
        if sorted(parts.values()) == list(range(1, frequency.per_year + 1)):
            break
    else:
        return tracks
    merged = []
    for position, group in enumerate(groups):
        pieces = [tracks[column * len(groups) + position] for column in parts]
        january = periods_holding(frequency, pieces[0].periods.days)
        days = first_days(
            frequency, np.concatenate([january + each - 1 for each in parts.values()])
        )
        powers = pieces[0].powers
        merged.append(
            Track(
                combined(About(), group, name_column=False),
                np.concatenate([piece.cells for piece in pieces]),
                Periods(np.full(len(days), KINDS.index(frequency)), days),
                None if powers is None else np.tile(powers, len(parts)),
            )
        )
    return merged + [track for i, track in enumerate(tracks) if i // len(groups) not in parts]
