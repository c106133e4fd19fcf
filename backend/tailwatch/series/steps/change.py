"""Steps that compare a period with an earlier one."""

from typing import Literal

import numpy as np
from pydantic import Field

from tailwatch.errors import InputError
from tailwatch.series.series import Series
from tailwatch.series.steps.base import BaseStep, Context, Outside, changed, shifted, without
from tailwatch.series.units import SCALE_WORDS, WHOLE, RateScale, scale_of

MOST_PERIODS = 1000


class Lag(BaseStep):
    """Move the series later, so that each period shows an earlier period's value."""

    kind: Literal["lag"] = "lag"
    periods: int = Field(default=1, ge=1, le=MOST_PERIODS)
    """How many periods back to look. In business-daily data, Monday looks back to Friday."""

    def apply(self, series: Series, context: Context) -> Series:
        if series.frequency.is_dated:
            series = series.regular()
            return changed(series, shifted(series.values, self.periods), series.unit)
        later = series.ordinals + self.periods
        return changed(series, series.values, series.unit, ordinals=later, file_span=None)


class Difference(BaseStep):
    """The value less an earlier one."""

    kind: Literal["difference"] = "difference"
    periods: int = Field(default=1, ge=1, le=MOST_PERIODS)
    """How many periods back to compare with: 4 gives the change over a year in quarterly data."""

    def apply(self, series: Series, context: Context) -> Series:
        series = series.regular()
        unit = series.unit and f"change in {series.unit}"
        if scale_of(series.unit) == "percent":
            unit = "percentage points"
        return changed(series, series.values - shifted(series.values, self.periods), unit)


class Growth(BaseStep):
    """The rate of growth of a level, such as GDP or a price index."""

    kind: Literal["growth"] = "growth"
    over: Literal["period", "annualised", "yearly"] = "period"
    """Period: on the period before. Annualised: the same, at the pace of a whole year, as in the
    Federal Reserve's scenarios. Yearly: on the same period a year earlier."""
    method: Literal["simple", "log"] = "simple"
    """Simple is new / old − 1, compounded when annualised. Log is ln(new / old), which adds up."""
    result_in: RateScale = "percent"
    """Whether 2% growth is written 2 (percent) or 0.02 (fraction)."""
    outside: Outside = "refuse"
    """What to do where the level is zero or negative: refuse, or leave the growth missing."""

    def apply(self, series: Series, context: Context) -> Series:
        frequency = series.frequency
        if frequency.is_dated and self.over != "period":
            raise InputError(
                f'"{series.name}" is {frequency}, and a year holds no fixed number of '
                f"{frequency.noun}s. Lower its frequency to monthly first."
            )
        if scale_of(series.unit) or (series.unit or "").startswith("log"):
            context.notices.append(
                f'"{series.name}" is in "{series.unit}", which is not a level. Its growth is a '
                "relative change; for the change in points, use a difference."
            )
        series = series.regular()
        level = without(series, series.values <= 0, "zero or negative", self.outside, context)
        ratio = level / shifted(level, frequency.per_year if self.over == "yearly" else 1)
        power = frequency.per_year if self.over == "annualised" else 1
        growth = power * np.log(ratio) if self.method == "log" else ratio**power - 1
        basis = {
            "period": f" per {frequency.noun}",
            "annualised": ", annualised",
            "yearly": " on a year earlier",
        }[self.over]
        unit = SCALE_WORDS[self.result_in] + basis + " (log change)" * (self.method == "log")
        return changed(series, growth * WHOLE[self.result_in], unit)
