"""Numbers as text, rounded to what their error supports."""

import math

EXACT_DIGITS = 6
MOST_DECIMALS = 12


def level_label(level: float) -> str:
    return f"{100 * level:.10g}%"


def with_error(value: float, se: float) -> tuple[str, str]:
    """The value and its error, both rounded at the error's second digit."""
    if se <= abs(value) * 1e-12:
        return exact(value), "0"
    decimals = 1 - math.floor(math.log10(se))
    return _rounded(value, decimals), _rounded(se, decimals)


def exact(value: float, digits: int = EXACT_DIGITS) -> str:
    """At least so many significant digits, and every digit before the point."""
    decimals = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
    text = _rounded(value, max(decimals, 0))
    return text.rstrip("0").rstrip(".") if "." in text else text


def _rounded(value: float, decimals: int) -> str:
    decimals = min(decimals, MOST_DECIMALS)
    return f"{round(value, decimals) + 0.0:,.{max(decimals, 0)}f}"
