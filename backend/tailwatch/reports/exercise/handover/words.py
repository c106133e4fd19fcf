"""The parts that the findings' sentences share."""

from collections.abc import Sequence

from tailwatch.analysis.exercise.ranking import Standing
from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.reports.exercise.handover.cells import roughly

MOST_NAMED = 5
UNITS = ("thousand", "million", "billion")


def amount(result: ExerciseResult, value: float, se: float = 0.0) -> str:
    """Such as "SEK 120 million"."""
    words = result.amount_label.split()
    unit = [words.pop()] if words and words[-1] in UNITS else []
    return " ".join([*words, roughly(value, se), *unit])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(names: Sequence[str], most: int = MOST_NAMED) -> str:
    shown = [*names[:most], f"{len(names) - most} more"] if len(names) > most + 1 else list(names)
    comma = "; " if any("," in each for each in shown) else ", "
    return " and ".join(filter(None, [comma.join(shown[:-1]), shown[-1]]))


def under(result: ExerciseResult, scenario: str) -> str:
    return f" under {scenario}" if len(result.scenarios) > 1 or scenario != "Baseline" else ""


def is_short(each: Standing) -> bool:
    return bool(each.outcome.capital and each.outcome.capital.tail_shortfall.value > 0)
