"""Tracks to checked series."""

from dataclasses import dataclass, field

import numpy as np

from tailwatch.errors import InputError, Problem
from tailwatch.intake import limits
from tailwatch.intake.faults import PROBLEMS_IN_ERROR, counted, listed, quoted
from tailwatch.intake.series.options import SeriesOptions
from tailwatch.intake.series.timing import Timing
from tailwatch.intake.series.tracks import Found, Track
from tailwatch.series import Frequency, Series, format_period
from tailwatch.series.periods import Ordinals, Values, periods_holding
from tailwatch.series.units import scale_of, with_power
from tailwatch.spec import suggest

MAX_PERIODS = 100_000_000
"""Over all series, counting the empty periods inside each."""
SHORTEST_WEEK = 4


def assemble(found: Found, options: SeriesOptions, notices: list[str]) -> list[Series]:
    timing = Timing(found.tracks, options.frequency)
    wanted = set(options.select) | {name.rpartition(" (")[0] for name in options.select}
    tracks = [each for each in found.tracks if not wanted or each.about.name in wanted]
    _check_cells(found, tracks, options, notices)
    builder = _Builder(found, timing)
    series: list[Series] = []
    empty: list[str] = []
    mixed: list[str] = []
    for track in tracks:
        pieces = timing.split(track, found.figures.values[track.cells])
        if len(pieces) != 1:
            (mixed if pieces else empty).append(quoted(track.about.name))
        for frequency, positions in pieces.items():
            name = track.about.name + f" ({frequency})" * (len(pieces) > 1)
            if not wanted or {name, track.about.name} & set(options.select):
                series += builder.build(name, track, frequency, positions)
    if builder.problems:
        raise InputError(builder.problems[:PROBLEMS_IN_ERROR], problem_count=builder.problem_count)
    _check_selection(found, series, options)
    if not series:
        raise InputError(Problem(cause="no series has any figures.", code="no_figures"))
    notices += [
        f"Going by the spacing of its periods, {each}." for each in timing.inferred.values()
    ]
    for names, fate in (
        (empty, "Left out, having no figures"),
        (mixed, "Split into a series for each frequency"),
        (builder.rescaled, "Brought to the multiplier of the latest period, as it changes"),
    ):
        if names:
            notices.append(f"{fate}: {listed(names)}.")
    if builder.multiplied:
        notices.append("Figures are kept as written. The file's multiplier is stated in the unit.")
    return series


def _check_cells(
    found: Found, tracks: list[Track], options: SeriesOptions, notices: list[str]
) -> None:
    figures = found.figures
    if not tracks or not figures.faulty.any():
        return
    cells = np.concatenate([track.cells[figures.faulty[track.cells]] for track in tracks])
    first = cells[np.argsort(cells % figures.height, kind="stable")][:PROBLEMS_IN_ERROR]
    problems = [figures.fault(cell) for cell in first.tolist()]
    if problems and options.text_cells == "refuse":
        raise InputError(problems, problem_count=len(cells))
    if problems:
        places = (f"{quoted(each.value or '')} (row {each.row})" for each in problems)
        notices.append(
            f"As asked, {counted(len(cells), 'cell')} of text counted as missing: "
            f"{listed(places, len(cells))}."
        )


def _check_selection(found: Found, series: list[Series], options: SeriesOptions) -> None:
    read = {each.name for each in series}
    read |= {name.rpartition(" (")[0] for name in read} & {t.about.name for t in found.tracks}
    for name in options.select:
        if name not in read:
            names = [track.about.name for track in found.tracks]
            cause = f'there is no series "{name}"; {suggest(name, names)}'
            cause = f'"{name}" has no figures.' if name in names else cause
            raise InputError(Problem(cause=cause, option="select", choices=tuple(names[:100])))


@dataclass(eq=False)
class _Builder:
    found: Found
    timing: Timing
    problems: list[Problem] = field(default_factory=list)
    problem_count: int = 0
    periods: int = 0
    rescaled: list[str] = field(default_factory=list)
    multiplied: bool = False

    def build(
        self, name: str, track: Track, frequency: Frequency, positions: Ordinals
    ) -> list[Series]:
        """The series, or nothing if it has problems."""
        figures, about, file = self.found.figures, track.about, self.found.about
        positions = positions[np.argsort(track.periods.days[positions], kind="stable")]
        ordinals = periods_holding(frequency, track.periods.days[positions])
        cells = track.cells[positions]
        if self._has_repeats(name, frequency, ordinals, cells):
            return []
        self.periods += len(ordinals) if frequency.is_dated else int(ordinals[-1] - ordinals[0])
        if self.periods > MAX_PERIODS:
            raise limits.too_large(f"the series span over {MAX_PERIODS:,} periods. Select fewer.")
        values = figures.values[cells]
        unit = self._unit(about.unit or file.unit, cells, values)
        if track.powers is not None:
            powers = track.powers[positions]
            latest = int(powers[~np.isnan(values)][-1])
            if (powers[~np.isnan(values)] != latest).any():
                values = values * 10.0 ** (powers - latest)
                self.rescaled.append(quoted(name))
            unit, self.multiplied = with_power(unit, latest), self.multiplied or bool(latest)
        flags = {}
        if figures.flags is not None:
            marks = zip(ordinals.tolist(), figures.flags[cells], strict=True)
            flags = {format_period(frequency, ordinal): mark for ordinal, mark in marks if mark}
        file_days = self.timing.days[int(track.periods.kinds[positions[0]])]
        first, last = periods_holding(frequency, file_days[[0, -1]])
        span = (format_period(frequency, first), format_period(frequency, last))
        series = Series(
            name,
            frequency,
            ordinals,
            values,
            title=about.title or (file.title and f"{file.title}: {about.name}"),
            unit=unit,
            source=about.source or file.source,
            flags=flags,
            labels=about.labels,
            file_span=span if first < ordinals[0] or last > ordinals[-1] else None,
        )
        return [series]

    def _unit(self, stated: str | None, cells: Ordinals, values: Values) -> str | None:
        figures = self.found.figures
        percent = figures.percent[cells]
        if not percent.any():
            sign = figures.signs[cells[0] // figures.height]
            return stated or (sign and (sign.upper() if len(sign) == 3 and sign != "bps" else sign))
        bare = ~percent & ~np.isnan(values) & (values != 0)
        if bare.any():
            few_bare = bare.sum() <= percent.sum()
            cause = (
                f"this figure has {'no' if few_bare else 'a'} per cent sign, unlike others in its "
                "series, so their scales may differ. Write them all the same way."
            )
            self._report(cells[bare if few_bare else percent], cause, "mixed_units")
        return stated if scale_of(stated) == "percent" else "per cent"

    def _report(self, cells: Ordinals, cause: str, code: str) -> None:
        self.problem_count += len(cells)
        room = max(PROBLEMS_IN_ERROR - len(self.problems), 0)
        self.problems += [self.found.figures.problem(int(i), cause, code) for i in cells[:room]]

    def _has_repeats(
        self, name: str, frequency: Frequency, ordinals: Ordinals, cells: Ordinals
    ) -> bool:
        least = SHORTEST_WEEK if frequency == Frequency.WEEKLY else 1
        repeats = np.flatnonzero(np.diff(ordinals) < least)
        self.problem_count += len(repeats)
        figures, choices = self.found.figures, self.found.could_be_labels
        for index in repeats[: max(PROBLEMS_IN_ERROR - len(self.problems), 0)].tolist():
            first, second = (int(cell) for cell in cells[index : index + 2])
            cause = (
                f'"{name}" has {format_period(frequency, ordinals[index])} twice, in '
                f"{figures.places(first, second)}. Remove or correct one"
                + (", or set label_columns if they are different series." if choices else ".")
            )
            problem = figures.problem(second, cause, "duplicate_period")
            settle = {"option": "label_columns", "choices": choices} if choices else {}
            self.problems.append(problem.model_copy(update=settle))
        return bool(len(repeats))
