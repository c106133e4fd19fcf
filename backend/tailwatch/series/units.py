"""What can be told from a unit, which is free text from a provider or an analyst."""

import re
from typing import Literal, TypeAlias

from tailwatch.series.periods import Frequency

RateScale: TypeAlias = Literal["percent", "fraction"]

WHOLE: dict[RateScale, float] = {"percent": 100.0, "fraction": 1.0}
SCALE_WORDS: dict[RateScale, str] = {"percent": "per cent", "fraction": "fraction"}

_NO_RATE = re.compile(r"^(log|logit|change in|sum of)\b")
_PERCENT = re.compile(r"%|\bper ?cent(age)?\b|\bpro[cz]ent\b|^(pc|pct|pch|pcpa)(_|\b)")
_YEARLY = re.compile(r"annuali[sz]ed|annual rate|\b(per|a) (year|annum)\b|\bp\.a\b|^pcpa$")
_POWERS = {
    3: r"thousand|tusen|tausend|\b1[ ,.]?000\b|\bths\b|\b[kt](sek|eur|usd|kr)\b",
    6: r"million|miljon|\bmio\b|\bmn\b|\bm(sek|eur|usd|n?kr)\b",
    9: r"billion(?!en)|miljard|milliard|\bmrd\b|\bbn\b|\bmdkr\b",
    12: r"trillion",
}


def _plain(unit: str | None) -> str:
    return " ".join(re.sub(r"[_:]", " ", unit or "").casefold().split())


def scale_of(unit: str | None) -> RateScale | None:
    """Whether the unit is per cent or a fraction, if it says."""
    text = _plain(unit)
    if _NO_RATE.match(text):
        return None
    if _PERCENT.search(text):
        return "percent"
    return "fraction" if text.startswith("fraction") else None


def basis_of(unit: str | None) -> Frequency | None:
    """The length of time that a rate refers to, if the unit says. Annualised is annual."""
    text = _plain(unit)
    if _YEARLY.search(text):
        return Frequency.ANNUAL
    return next((each for each in Frequency if re.search(rf"\bper {each.noun}\b", text)), None)


def power_of(unit: str | None) -> int:
    """3 for a unit in thousands, 6 for millions, and so on; otherwise 0."""
    text = _plain(unit)
    if stated := re.search(r"× 10\^(-?\d+)", text):
        return int(stated[1])
    return next((power for power, words in _POWERS.items() if re.search(words, text)), 0)


def with_power(unit: str | None, power: int) -> str | None:
    """The unit of values that a provider gives in multiples of ten to the `power`."""
    if not power:
        return unit
    word = {3: "thousands", 6: "millions", 9: "billions", 12: "trillions"}.get(power)
    return ", ".join(filter(None, [unit, word or f"× 10^{power}"]))


def differ(first: str | None, second: str | None) -> bool:
    """Whether two stated units are not the same. Rates may be worded differently."""
    if not first or not second or _plain(first) == _plain(second):
        return False
    if scale_of(first) is None or scale_of(first) != scale_of(second):
        return True
    bases = {basis_of(first), basis_of(second)} - {None}
    return len(bases) > 1


def contradict(first: str | None, second: str | None) -> bool:
    """Whether they state other scales, bases or powers of ten. Wording alone does not count."""
    if not (first and second):
        return False
    stated = ((read(first), read(second)) for read in (scale_of, basis_of))
    return power_of(first) != power_of(second) or any(a and b and a != b for a, b in stated)
