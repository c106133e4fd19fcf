"""Whether a rerun gave the numbers that its bundle holds."""

from collections.abc import Iterator
from typing import Any, Literal

from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.record import Record

TOLERANCE = 1e-9
"""Of the largest number in the same record or list: an error near 0 is judged by its figure."""
MOST_LISTED = 10
_NOT_FIGURES = {"timing", "program_version", "model", "notices", "warnings", "assumptions"}


class RerunDifference(Record):
    at: str
    stored: str
    rerun: str


class RerunMatch(Record):
    verdict: Literal["identical", "within_rounding", "different"]
    numbers: int
    """How many were compared."""
    tolerance: float = TOLERANCE
    largest_gap: float
    """Measured as the tolerance is."""
    different: int
    differences: list[RerunDifference]
    """The first few."""
    stored_version: str
    rerun_version: str

    def in_words(self) -> str:
        words = {
            "identical": f"The same: all {self.numbers:,} numbers match exactly.",
            "within_rounding": f"The same within rounding: none of the {self.numbers:,} numbers is "
            f"off by more than {self.largest_gap:.1e} of its size; {self.tolerance:g} is allowed.",
            "different": f"Not the same: {self.different:,} of the bundle's values differ by more "
            f"than rounding ({self.tolerance:g} of their size).",
        }[self.verdict]
        if self.stored_version != self.rerun_version:
            words += (
                f" It was made by Tailwatch {self.stored_version}; this is {self.rerun_version}."
            )
        return words


def match(stored: ExerciseResult, rerun: ExerciseResult) -> RerunMatch:
    numbers, largest, differences = 0, 0.0, []
    for at, old, new, size in _pairs("", stored.model_dump(), rerun.model_dump(), 0.0):
        is_same = old == new
        if isinstance(old, float) and isinstance(new, float):
            gap = 0.0 if is_same else abs(old - new) / max(size, abs(old), abs(new))
            numbers, largest, is_same = numbers + 1, max(largest, gap), gap <= TOLERANCE
        if not is_same:
            differences.append(RerunDifference(at=at, stored=str(old), rerun=str(new)))
    return RerunMatch(
        verdict="different" if differences else "within_rounding" if largest else "identical",
        numbers=numbers,
        largest_gap=largest,
        different=len(differences),
        differences=differences[:MOST_LISTED],
        stored_version=stored.program_version,
        rerun_version=rerun.program_version,
    )


def _pairs(at: str, old: Any, new: Any, size: float) -> Iterator[tuple[str, Any, Any, float]]:
    if isinstance(old, list | tuple) and isinstance(new, list | tuple):
        if len(old) != len(new):
            yield at, f"{len(old)} items", f"{len(new)} items", 0.0
            return
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if not (isinstance(old, dict) and isinstance(new, dict)):
        yield at, old, new, size
        return
    size = max((abs(each) for each in old.values() if isinstance(each, float)), default=0.0)
    for key in old | new:
        inner = f"{at}.{key}" if at else key
        if key not in old or key not in new:
            before, after = ("present" if key in each else "missing" for each in (old, new))
            yield inner, before, after, 0.0
        elif not _is_words(at, key, old[key]):
            yield from _pairs(inner, old[key], new[key], size)


def _is_words(at: str, key: Any, value: Any) -> bool:
    """Further in, a bank or a sector may have one of these names, but is never a list of words."""
    if key not in _NOT_FIGURES:
        return False
    is_list = isinstance(value, list | tuple)
    return not at or (is_list and not any(isinstance(each, float) for each in value))
