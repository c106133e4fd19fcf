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
        raise _question(f'"{name}" is a change, not a default rate.', "variable", spec.names)
    transform = asked.transform or _transform(name, unit, values)
    if transform == "logit":
        return Measure(variable=name, transform=transform, rate_in=asked.rate_in or "fraction")
    rates = np.exp(np.minimum(values, 50)) if transform == "log" else values
    rate_in = asked.rate_in or scale_of(unit.removeprefix("log of "))
    if rates.min() < 0 or rates.max() >= WHOLE[rate_in or "percent"]:
        cause = f'"{name}" runs from {rates.min():.4g} to {rates.max():.4g}, so it is no rate.'
        raise _question(cause, "variable", spec.names)
    if rate_in is None and rates.max() < 1:
        cause = f'Say whether the rate behind "{name}" is in per cent or a fraction.'
        raise _question(cause, "rate_in", tuple(WHOLE))
    return Measure(variable=name, transform=transform, rate_in=rate_in or "percent")


def _transform(name: str, unit: str, values: Floats) -> Transform:
    if stated := re.match(r"(logit|log)\b", unit):
        return "logit" if stated[1] == "logit" else "log"
    if scale_of(unit) or (values.min() > 0 and not re.search("log|ln", name.casefold())):
        return "none"
    cause = f'Say whether "{name}" is the logarithm of a rate, its log odds, or the rate itself.'
    raise _question(cause, "transform", ("log", "logit", "none"))


def _question(cause: str, key: str, choices: tuple[str, ...]) -> InputError:
    option = f"measure.{key}"
    return InputError(Problem(cause=cause, code="measure", option=option, choices=choices))
