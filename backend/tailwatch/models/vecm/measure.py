"""How a VECM's default measure is turned back into a rate."""

import re

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.vecm.spec import Transform, VecmSpec
from tailwatch.record import Record
from tailwatch.series import Series
from tailwatch.series.units import SCALE_WORDS, WHOLE, RateScale, scale_of

LOWEST_RATE, HIGHEST_RATE = 1e-6, 0.999
"""As fractions. A rate that is modelled without log odds can leave 0 to 1."""
UNREAD = "measure_unread"
"""The code of the warning that the measure is still to be explained."""
_NO_RATE = ("growth", "difference")


class Measure(Record):
    variable: str
    transform: Transform
    rate_in: RateScale

    def rate(self, values: Floats) -> Floats:
        """In per cent, and not held within any bounds."""
        if self.transform == "logit":
            return np.asarray(100 * special.expit(values))
        plain = np.exp(np.minimum(values, 50)) if self.transform == "log" else values
        return plain * (100 / WHOLE[self.rate_in])

    def logit(self, values: Floats) -> Floats:
        if self.transform == "logit":
            return values
        return np.asarray(special.logit((self.rate(values) / 100).clip(LOWEST_RATE, HIGHEST_RATE)))

    def describe(self) -> str:
        rate = f"a rate in {SCALE_WORDS[self.rate_in]}".replace("in fraction", "as a fraction")
        words = {"log": f"the logarithm of {rate}", "logit": "the log odds of a rate", "none": rate}
        return f'"{self.variable}" is read as {words[self.transform]}.'


def read_measure(spec: VecmSpec, series: Series) -> Measure:
    """`series` is the measure after its steps. What cannot be told for certain is asked."""
    asked, name, unit = spec.measure, spec.measure_name, series.unit or ""
    values = series.values[~np.isnan(series.values)]
    if any(step.kind in _NO_RATE for step in spec.variables[spec.names.index(name)].steps):
        cause = f'"{name}" is a change, not a default rate.'
        raise InputError(_question(cause, "variable", spec.names))
    rate_in = asked.rate_in or scale_of(unit.removeprefix("log of "))
    transform = asked.transform or _transform(name, unit, values)
    if transform is None:
        raise InputError(_open_questions(name, values, rate_in))
    if transform == "logit":
        return Measure(variable=name, transform=transform, rate_in=asked.rate_in or "fraction")
    rates = np.exp(np.minimum(values, 50)) if transform == "log" else values
    if rates.min() < 0 or rates.max() >= WHOLE[rate_in or "percent"]:
        cause = f'"{name}" runs from {rates.min():.4g} to {rates.max():.4g}, so it is no rate.'
        raise InputError(_question(cause, "variable", spec.names))
    if rate_in is None and rates.max() < 1:
        raise InputError(_which_scale(name))
    return Measure(variable=name, transform=transform, rate_in=rate_in or "percent")


def _transform(name: str, unit: str, values: Floats) -> Transform | None:
    if stated := re.match(r"(logit|log)\b", unit):
        return "logit" if stated[1] == "logit" else "log"
    if scale_of(unit) or (values.min() > 0 and not re.search("log|ln", name.casefold())):
        return "none"
    return None


def _open_questions(name: str, values: Floats, rate_in: RateScale | None) -> list[Problem]:
    """All that any answer could lead on to, so that one reply settles it."""
    choices, words = ("log", "logit"), "the logarithm of a rate or its log odds"
    could_be_rate = values.min() >= 0
    if could_be_rate:
        words = "the logarithm of a rate, its log odds, or the rate itself"
    cause = f'Say whether "{name}" is {words}.'
    questions = [_question(cause, "transform", (*choices, "none") if could_be_rate else choices)]
    if rate_in is None and values.max() < (1 if could_be_rate else 0):
        questions.append(_which_scale(name))
    return questions


def _which_scale(name: str) -> Problem:
    cause = f'Say whether the rate behind "{name}" is in per cent or a fraction.'
    return _question(cause, "rate_in", tuple(WHOLE))


def _question(cause: str, key: str, choices: tuple[str, ...]) -> Problem:
    return Problem(cause=cause, code="measure", option=f"measure.{key}", choices=choices)
