"""The parts that the findings' sentences share."""

import re
from collections.abc import Sequence

from tailwatch.analysis.exercise.ranking import Standing
from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.reports.exercise.handover.cells import roughly

MOST_NAMED = 5
UNITS = ("thousand", "million", "billion", "trillion")


def amount(result: ExerciseResult, value: float, se: float = 0.0) -> str:
    """Such as "SEK 120 million", and "SEK 12.5 billion" for 12,500 of them."""
    words = result.amount_label.split()
    unit = [words.pop()] if words and words[-1] in UNITS else []
    while unit and unit[0] != UNITS[-1] and abs(value) >= 999.5:
        value, se, unit = value / 1000, se / 1000, [UNITS[UNITS.index(unit[0]) + 1]]
    return " ".join([*words, roughly(value, se), *unit])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(names: Sequence[str], most: int = MOST_NAMED) -> str:
    shown = [*names[:most], f"{len(names) - most} more"] if len(names) > most + 1 else list(names)
    comma = "; " if any("," in each for each in shown) else ", "
    return " and ".join(filter(None, [comma.join(shown[:-1]), shown[-1]]))


def one_stop(paragraph: str) -> str:
    """A name such as "Bank S.A." may end a sentence."""
    return re.sub(r"(?<=\w\.)\.(?= |$)", "", paragraph)


def under(result: ExerciseResult, scenario: str) -> str:
    return f" under {scenario}" if len(result.scenarios) > 1 or scenario != "Baseline" else ""


def is_short(each: Standing) -> bool:
    return bool(each.outcome.capital and each.outcome.capital.tail_shortfall.value > 0)
