"""Per cent or fraction, and a year or a day: decided on evidence and said, or else asked."""

import re
from collections.abc import Sequence
from typing import get_args

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.intake.portfolio.names import unit_in, words
from tailwatch.models.merton.spec import VolatilityPeriod
from tailwatch.series.units import WHOLE, RateScale

PER_YEAR: dict[VolatilityPeriod, int] = {"year": 1, "month": 12, "week": 52, "day": 252}
UNIT_WORDS: dict[RateScale, str] = {"percent": "per cent", "fraction": "fractions"}
LOWEST_YEARLY, HIGHEST_YEARLY = 0.08, 1.5
"""The typical share's volatility a year lies between these."""
_DIVIDE = 4.0
"""Few volatilities are above it as fractions, or below it in per cent."""
_FEW = 0.05
_SHORTER = re.compile(r"\b(daily|weekly|monthly|daglig|täglich|(per|a) (day|week|month))\b")


def volatility_unit(values: Floats, name: str, read: Sequence[str]) -> tuple[RateScale, str]:
    """And the reason. `read` is what the table's reader said."""
    if _had_signs(name, read):
        return "fraction", "since its cells had per cent signs and were converted on reading"
    known, stated = values[values > 0], _stated(name, "volatility_in")
    if not len(known):
        return "fraction", "since it has no positive value"
    typical, above = float(np.median(known)), float((known > _DIVIDE).mean())
    # A spreadsheet keeps 35% as 0.35, whatever the header says.
    if stated and (typical > HIGHEST_YEARLY) == (stated == "percent"):
        return stated, "as the header says"
    if not stated and LOWEST_YEARLY <= typical <= HIGHEST_YEARLY and above <= _FEW:
        return "fraction", f"since its typical value is {typical:.3g}"
    if not stated and typical >= 100 * LOWEST_YEARLY and above >= 1 - _FEW:
        return "percent", f"since its typical value is {typical:.3g}"
    raise _ask("volatility_in", f"{_against(name, stated)} {_spread(known)}.")


def volatility_period(fractions: Floats, name: str) -> VolatilityPeriod:
    known = fractions[fractions > 0]
    if _SHORTER.search(words(name)):
        doubt = f'The header "{name}" speaks of less than a year.'
    elif len(known) and np.median(known) < LOWEST_YEARLY:
        doubt = f"The typical volatility, {np.median(known):.2%}, is very low for a year."
    else:
        return "year"
    cause = f"{doubt} Over what time is it measured? Annualised is a year."
    choices = get_args(VolatilityPeriod)
    raise InputError(
        Problem(cause=cause, code="ambiguous_unit", option="volatility_per", choices=choices)
    )


def rate_unit(values: Floats, name: str | None, read: Sequence[str]) -> tuple[RateScale, str]:
    """Small numbers prove nothing: rates have been 0.05% as well as 5%."""
    if name and _had_signs(name, read):
        return "fraction", "since its cells had per cent signs and were converted on reading"
    known, stated = values[np.abs(values) > 0], _stated(name, "rate_in") if name else None
    if not len(known):
        return "percent", "which makes no difference at zero"
    large = float((np.abs(known) >= 1).mean())
    if (stated == "percent" and np.abs(known).max() > 0.2) or (stated == "fraction" and not large):
        return stated, "as the header says"
    if not stated and large > _FEW:
        return "percent", "since as a fraction it would reach 100%"
    if name is None:
        raise _ask(
            "rate_in", f"A rate of {known[0]:g} may be {known[0]:g}% or {100 * known[0]:g}%."
        )
    raise _ask("rate_in", f"{_against(name, stated)} {_spread(known)}.")


def refuse_converting_twice(name: str, option: str, read: Sequence[str]) -> None:
    """For a column that is said to be in per cent."""
    if _had_signs(name, read):
        cause = f'The cells of "{name}" had per cent signs, so it holds fractions already.'
        raise InputError(Problem(cause=cause, option=option, choices=("fraction",)))


def _had_signs(name: str, read: Sequence[str]) -> bool:
    return any(each.startswith(f'Column "{name}": per cent was read as fractions') for each in read)


def _stated(name: str, option: str) -> RateScale | None:
    unit = unit_in(name)
    if unit in ("basis-points", "per-mille"):
        raise _ask(option, f'The header "{name}" names a unit that cannot be used; convert it.')
    return next((each for each in WHOLE if each == unit), None)


def _against(name: str, stated: RateScale | None) -> str:
    if stated:
        return f'The header "{name}" says {UNIT_WORDS[stated]}, but its values'
    return f'Nothing shows the unit of "{name}", whose values'


def _spread(known: Floats) -> str:
    return f"run from {known.min():.3g} to {known.max():.3g}, typically {np.median(known):.3g}"


def _ask(option: str, doubt: str) -> InputError:
    cause = f"{doubt} Is it in per cent or fractions?"
    return InputError(
        Problem(cause=cause, code="ambiguous_unit", option=option, choices=tuple(WHOLE))
    )
