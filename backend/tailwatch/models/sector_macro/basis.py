"""What a rate means: from the spec, else from the series' unit, else by asking."""

import re
from typing import get_args

import numpy as np

from tailwatch.errors import InputError, Problem
from tailwatch.models.sector_macro.spec import BasisSpec, Measure, Over
from tailwatch.record import Record
from tailwatch.series import Frequency, Series, basis_of, scale_of
from tailwatch.series.units import SCALE_WORDS, WHOLE, RateScale

# Per cent figures below 1 look like fractions, but as fractions they are very high.
HIGHEST_ASSUMED_MEDIAN = 0.15

_MEASURES: dict[Measure, str] = {
    "loss": r"charge.?off|write.?off|\bloss(es)?\b",
    "arrears": r"delinquen|arrears|non.?performing|past due|\bnpl\b",
    "default": r"default|bankrupt|insolven",
}
_NOUNS = {"default": "new defaults", "loss": "net losses", "arrears": "the stock of arrears"}
_QUESTIONS = {
    "rate_in": ("in per cent or a fraction", get_args(RateScale)),
    "over": ("the rate within each period, or annualised", get_args(Over)),
    "measure": ("a flow of defaults, a net loss, or a stock of arrears", get_args(Measure)),
}


class Basis(Record):
    rate_in: RateScale
    over: Over
    measure: Measure

    def factor(self, frequency: Frequency) -> float:
        """A fraction per period, times this, is the rate as its series writes it."""
        return WHOLE[self.rate_in] * (frequency.per_year if self.over == "annualised" else 1)

    def unit(self, frequency: Frequency) -> str:
        over = ", annualised" if self.over == "annualised" else f" per {frequency.noun}"
        return SCALE_WORDS[self.rate_in] + over * (self.measure != "arrears")

    def describe(self, frequency: Frequency) -> str:
        return f"{_NOUNS[self.measure]}, {self.unit(frequency)}"


def settle(series: Series, own: BasisSpec, common: BasisSpec) -> tuple[Basis, list[str], bool]:
    """The basis, the notices, and whether the scale had to be assumed."""
    stated = _stated(series)
    given = common.model_dump(exclude_none=True) | own.model_dump(exclude_none=True)
    notices = [
        f'"{series.name}" is described as {stated[key]}, but as you chose it was read as {value}.'
        for key, value in given.items()
        if stated.get(key, value) != value
    ]
    found = stated | given
    if found.get("measure") == "arrears" or series.frequency == Frequency.ANNUAL:
        found["over"] = "period"  # A stock is not annualised, and a year needs no conversion.
    assumed: dict[str, str] = {}
    if found.get("rate_in") == "fraction" or ("rate_in" not in found and _like_fractions(series)):
        plain = {"rate_in": "fraction", "measure": "default"}
        plain |= {} if basis_of(series.unit) else {"over": "period"}
        assumed = {key: value for key, value in plain.items() if key not in found}
    found |= assumed
    if problems := [
        Problem(
            cause=f"Say whether the rate is {question}: its unit does not.",
            code="basis",
            option=f"basis.{key}",
            choices=choices,
        )
        for key, (question, choices) in _QUESTIONS.items()
        if key not in found
    ]:
        raise InputError(problems)
    basis = Basis.model_validate(found)
    reading = f'"{series.name}" was read as {basis.describe(series.frequency)}'
    if assumed:
        keys = ", ".join(f"basis.{key}" for key in assumed)
        notices.append(f"{reading}. That is an assumption: if it is wrong, set {keys}.")
    elif stated.keys() - given.keys():
        notices.append(f"{reading}, going in part by its unit and title.")
    return basis, notices, "rate_in" in assumed


def _stated(series: Series) -> dict[str, str]:
    words = f"{series.unit or ''} {series.title or ''}".casefold()
    measures = [measure for measure, pattern in _MEASURES.items() if re.search(pattern, words)]
    spans = {Frequency.ANNUAL: "annualised", series.frequency: "period"}
    span = basis_of(series.unit)
    found = {
        "rate_in": scale_of(series.unit),
        "over": spans.get(span) if span else None,
        "measure": measures[0] if len(measures) == 1 else None,
    }
    return {key: value for key, value in found.items() if value}


def _like_fractions(series: Series) -> bool:
    values = series.values[~np.isnan(series.values)]
    return bool(np.abs(values).max() < 1 and np.median(values) <= HIGHEST_ASSUMED_MEDIAN)
