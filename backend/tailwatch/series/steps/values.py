"""Steps that work on each value by itself."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from tailwatch.errors import InputError, Problem
from tailwatch.series.periods import parse_period
from tailwatch.series.series import Series
from tailwatch.series.steps.base import BaseStep, Context, Outside, changed, listed, without
from tailwatch.series.units import SCALE_WORDS, WHOLE, RateScale, scale_of


class Log(BaseStep):
    """The natural logarithm."""

    kind: Literal["log"] = "log"
    outside: Outside = "refuse"
    """What to do where a value is zero or negative: refuse, or leave that period missing."""

    def apply(self, series: Series, context: Context) -> Series:
        values = without(series, series.values <= 0, "zero or negative", self.outside, context)
        return changed(series, np.log(values), f"log of {series.unit}" if series.unit else "log")


class Logit(BaseStep):
    """The log odds of a rate p, ln(p / (1 − p))."""

    kind: Literal["logit"] = "logit"
    rate_in: RateScale | None = None
    """Whether 2% is written 2 (percent) or 0.02 (fraction). Needed if the unit does not say."""
    outside: Outside = "refuse"
    """What to do where the rate is not strictly between 0 and 100%: refuse, or leave it missing."""

    def apply(self, series: Series, context: Context) -> Series:
        stated = scale_of(series.unit)
        scale = self.rate_in or stated
        if scale is None:
            cause = f'Say whether "{series.name}" is in per cent or a fraction: its unit does not.'
            raise InputError(Problem(cause=cause, option="rate_in", choices=tuple(WHOLE)))
        if stated not in (None, scale):
            context.notices.append(
                f'The unit of "{series.name}" is "{series.unit}", but as you chose it was read as '
                f"{SCALE_WORDS[scale]}."
            )
        bad = (series.values <= 0) | (series.values >= WHOLE[scale])
        fault = f"at or beyond 0 or {WHOLE[scale]:g}"
        rate = without(series, bad, fault, self.outside, context) / WHOLE[scale]
        unit = f"logit of a rate in {series.unit}" if series.unit else "logit"
        return changed(series, np.log(rate) - np.log1p(-rate), unit)


class Scale(BaseStep):
    """Multiply by a number, such as 0.01 to turn per cent into a fraction, or state the unit."""

    kind: Literal["scale"] = "scale"
    factor: float = 1.0
    """Every value is multiplied by this."""
    unit: str | None = None
    """The unit of the result. Left empty, it has none, since the old one no longer holds."""

    def apply(self, series: Series, context: Context) -> Series:
        unit = self.unit or (series.unit if self.factor == 1 else None)
        if series.unit and not unit:
            context.notices.append(
                f'After scaling by {self.factor:g} the unit is no longer "{series.unit}". '
                "Give the new unit in the step."
            )
        return changed(series, series.values * self.factor, unit)


class Limit(BaseStep):
    """Hold values within a floor and a cap, such as a net charge-off rate before its logit."""

    kind: Literal["limit"] = "limit"
    floor: float | None = None
    """Lower values are raised to this, in the unit of the series."""
    cap: float | None = None
    """Higher values are lowered to this."""

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if self.floor is None and self.cap is None:
            raise ValueError("give a floor, a cap or both")
        if self.floor is not None and self.cap is not None and self.floor >= self.cap:
            raise ValueError("the floor must be below the cap")
        return self

    def apply(self, series: Series, context: Context) -> Series:
        values = np.clip(series.values, self.floor, self.cap)
        for moved, bound in (values > series.values, "floor"), (values < series.values, "cap"):
            if moved.any():
                where = listed(series.frequency, series.ordinals, moved)
                context.notices.append(
                    f'"{series.name}" was set to the {bound} of {values[moved][0]:g} in {where}.'
                )
        return changed(series, values, series.unit)


class FillZero(BaseStep):
    """Count missing periods as zero. Right only where no figure means that nothing happened."""

    kind: Literal["fill-zero"] = "fill-zero"
    first: str | None = None
    """The first period to fill, such as 2005-01. Left empty, the first in the series' file."""
    last: str | None = None
    """The last period to fill. Left empty, the last in the series' file."""

    def apply(self, series: Series, context: Context) -> Series:
        ends = series.file_span or (series.periods[0], series.periods[-1])
        first, last = self.first or ends[0], self.last or ends[1]
        start, end = (parse_period(series.frequency, period) for period in (first, last))
        if start > end:
            raise InputError(f"The first period to fill, {first}, is after the last, {last}.")
        reach = np.union1d(series.ordinals, [start, end])
        wide = changed(series, series.at(reach), series.unit, ordinals=reach).regular()
        fill = np.isnan(wide.values) & (wide.ordinals >= start) & (wide.ordinals <= end)
        if fill.any():
            where = listed(wide.frequency, wide.ordinals, fill)
            context.notices.append(f'"{series.name}" was counted as zero in {where}.')
        return changed(wide, np.where(fill, 0.0, wide.values), series.unit, file_span=None)
