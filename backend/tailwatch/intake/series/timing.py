"""Gives each cell of a track its frequency."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tailwatch.errors import InputError, Problem
from tailwatch.intake.series.period_column import KINDS
from tailwatch.intake.series.spacing import Spacing, spacing_of
from tailwatch.intake.series.tracks import Track
from tailwatch.series import Frequency, format_period
from tailwatch.series.periods import Ordinals, Values, periods_holding

_MONTHS = KINDS.index(Frequency.MONTHLY)
_DATES = KINDS.index(Frequency.DAILY)
_LEAST_FOR_OWN_SPACING = 8


@dataclass(eq=False)
class Timing:
    tracks: Sequence[Track]
    chosen: Frequency | None
    inferred: dict[Frequency, str] = field(default_factory=dict)
    """For each frequency that was told from the spacing, an example."""

    @cached_property
    def days(self) -> dict[int, Ordinals]:
        """All the file's periods, by how they are written."""
        kinds = np.concatenate([track.periods.kinds for track in self.tracks])
        days = np.concatenate([track.periods.days for track in self.tracks])
        return {kind: np.unique(days[kinds == kind]) for kind in np.unique(kinds).tolist()}

    @cached_property
    def _spacings(self) -> dict[int, Spacing | None]:
        return {kind: spacing_of(days) for kind, days in self.days.items()}

    def split(self, track: Track, values: Values) -> dict[Frequency, Ordinals]:
        """The positions in the track, by frequency."""
        pieces: dict[Frequency, list[Ordinals]] = {}
        for kind in np.unique(track.periods.kinds).tolist():
            positions = np.flatnonzero(track.periods.kinds == kind)
            filled = positions[~np.isnan(values[positions])]
            if not len(filled):
                continue
            frequency = self._frequency(track, kind, track.periods.days[filled])
            if len(filled) < len(positions) and frequency != KINDS[kind]:
                # A quarterly column in a monthly table: its empty months are not its periods.
                rows = spacing_of(track.periods.days[positions])
                positions = filled if rows and rows.frequency != frequency else positions
            pieces.setdefault(frequency, []).append(positions)
        return {frequency: np.sort(np.concatenate(each)) for frequency, each in pieces.items()}

    def _frequency(self, track: Track, kind: int, days: Ordinals) -> Frequency:
        written = KINDS[kind]
        if self.chosen and self.chosen.is_finer_than(written):
            raise InputError(
                Problem(
                    cause=f'the periods of "{track.about.name}" are {written.noun}s, so it cannot '
                    f"be {self.chosen}. Read it as it is, and raise its frequency afterwards.",
                    option="frequency",
                    choices=(written,),
                )
            )
        stated = self.chosen or track.about.frequency
        if stated and not stated.is_finer_than(written):
            return stated
        if kind not in (_DATES, _MONTHS):
            return written
        own, shared = spacing_of(days), self._spacings[kind]
        # In a monthly file, a rare event may by chance have rows three months apart.
        by_chance = kind == _MONTHS and len(track.cells) == len(days) < _LEAST_FOR_OWN_SPACING
        if own and own.full and not (by_chance and shared and shared.full):
            frequency = own.frequency
        elif shared and (shared.full or kind == _DATES):
            frequency = shared.frequency
        elif kind == _MONTHS:
            frequency = written
        else:
            raise _ask_frequency(track, days)
        if frequency != written and frequency not in self.inferred:
            before, after = (
                format_period(each, periods_holding(each, days[:1])[0])
                for each in (written, frequency)
            )
            example = "" if before == after else f", so that {before} is {after}"
            self.inferred[frequency] = f'"{track.about.name}" was read as {frequency}{example}'
        return frequency


def _ask_frequency(track: Track, days: Ordinals) -> InputError:
    days = np.unique(days)
    fitting = [
        each for each in Frequency if len(np.unique(periods_holding(each, days))) == len(days)
    ]
    if len(days) > 1 and np.diff(days).min() < 4:
        fitting.remove(Frequency.WEEKLY)
    reason = "has only one date" if len(days) == 1 else "has unevenly spaced dates"
    return InputError(
        Problem(
            cause=f'"{track.about.name}" {reason}, so its frequency cannot be told. Check the '
            "dates, or set the option frequency.",
            code="unknown_frequency",
            option="frequency",
            choices=tuple(fitting),
        )
    )
