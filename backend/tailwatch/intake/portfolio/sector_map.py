"""Industry codes (NACE, SNI, NAICS) to sectors."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from tailwatch.intake.labels import fold
from tailwatch.spec import Spec

_CODE = r"([a-z])?[ .]?(\d+(?:\.\d+)*)"
_WORDS, _LETTER = -1, 0
"""Levels below those of codes, whose level is their number of digits."""


class SectorRule(Spec):
    sector: str = Field(min_length=1)
    codes: tuple[str, ...] = Field(min_length=1)
    """Codes ("47.11"), prefixes ("47" or "4*"), ranges ("10-33"), section letters, or names."""


class SectorMap(Spec):
    """A code covers all codes under it. The longest match wins, then the narrowest range."""

    rules: tuple[SectorRule, ...] = Field(min_length=1)
    unmatched: str = Field(default="(unmatched)", min_length=1)
    """The sector of rows that no rule covers."""

    @model_validator(mode="after")
    def _no_conflicts(self) -> Self:
        self.matcher()
        return self

    def matcher(self) -> Callable[[str], str | None]:
        spans = defaultdict(list)
        for rule in self.rules:
            for code in rule.codes:
                span = _span(code, rule.sector)
                spans[span.level].append(span)
        for level in spans.values():
            level.sort(key=lambda span: span.high, reverse=True)
            level.sort(key=lambda span: span.low)
            _refuse_conflicts(level)

        def sector_of(code: str) -> str | None:
            for level, key in _keys(fold(code)):
                candidates = spans.get(level, [])
                end = bisect_right(candidates, key, key=lambda span: span.low)
                for index in reversed(range(end)):
                    if key <= candidates[index].high:
                        return candidates[index].sector
            return None

        return sector_of


@dataclass(frozen=True)
class _Span:
    level: int
    low: str
    high: str
    sector: str
    written: str


def _digits(code: str) -> str:
    """A spreadsheet turns 01.11 into 1.11, and 4711 into 4711.0."""
    code = re.sub(r"^(\d{3,})\.0$", r"\1", code)
    return ("0" if code[1:2] == "." else "") + code.replace(".", "")


def _keys(code: str) -> list[tuple[int, str]]:
    """What the code could match, most specific first."""
    keys = [(_WORDS, code)]
    letter = re.match(r"([a-z])(?:$|[ .:-]|\d)", code)
    if match := re.match(rf"{_CODE}(?:$|[ :-])", code):
        digits = _digits(match[2]).zfill(2)
        keys += [(length, digits[:length]) for length in range(len(digits), 0, -1)]
    return [*keys, (_LETTER, letter[1])] if letter else keys


def _span(written: str, sector: str) -> _Span:
    code = fold(written)
    if match := re.fullmatch(r"([a-z])(?: ?- ?([a-z]))?", code):
        level, low, high = _LETTER, match[1], match[2] or match[1]
    elif match := re.fullmatch(rf"{_CODE}(?:\.?\*)?(?: ?- ?{_CODE}\*?)?", code):
        low, high = _digits(match[2]), _digits(match[4] or match[2])
        level = len(low)
        if len(high) != level:
            raise ValueError(f'both ends of the range "{written}" need the same number of digits')
        if level == 1 and "*" not in code:
            raise ValueError(
                f'"{written}" has one digit: write 0{low} for that division, '
                f"or {low}* for every code that starts with {low}"
            )
    elif not code or "*" in code:
        raise ValueError(f'"{written}" is not a code, a prefix or a range such as 10-33')
    else:
        level, low, high = _WORDS, code, code
    if low > high:
        raise ValueError(f'the range "{written}" runs backwards')
    return _Span(level, low, high, sector, written)


def _refuse_conflicts(ordered: list[_Span]) -> None:
    reaching: list[_Span] = []
    for span in ordered:
        reaching = [other for other in reaching if other.high >= span.low]
        for other in reaching:
            nested = span.high <= other.high and (span.low, span.high) != (other.low, other.high)
            if other.sector != span.sector and not nested:
                raise ValueError(
                    f'"{other.written}" ({other.sector}) and "{span.written}" ({span.sector}) '
                    "cover the same code, and neither is more specific"
                )
        reaching.append(span)
