"""Counts of defaults over counts of firms."""

from typing import Literal

import numpy as np

from tailwatch.errors import InputError
from tailwatch.series.periods import Frequency, Ordinals, Values
from tailwatch.series.series import Series
from tailwatch.series.steps.base import BaseStep, Context, SeriesName, Target, changed, listed
from tailwatch.series.steps.down import FrequencyDown
from tailwatch.series.steps.up import interpolated
from tailwatch.series.steps.values import FillZero
from tailwatch.series.units import SCALE_WORDS, WHOLE, RateScale, power_of, scale_of


class DefaultRate(BaseStep):
    """Add up this count of bankruptcies or defaults, and divide it by the number of firms."""

    kind: Literal["default-rate"] = "default-rate"
    firms: SeriesName
    """The number of firms or borrowers. It may have another frequency, such as annual."""
    to: Target = "quarterly"
    """The frequency of the rate."""
    firms_counted: Literal["throughout", "start", "end"] = "throughout"
    """Throughout: a year's count stands for each of its quarters. Start or end: it was taken on
    the year's first or last day, and each quarter's opening number is interpolated."""
    missing: Literal["gap", "zero"] = "gap"
    """Where there is no count of defaults: leave a gap, or take it that there were none."""
    basis: Literal["period", "annualised"] = "period"
    """Period: the share of firms that default within each period. Annualised: that share times
    the periods in a year."""
    result_in: RateScale = "fraction"
    """Whether 2% is written 0.02 (fraction) or 2 (percent)."""

    def needs(self) -> tuple[str, ...]:
        return (self.firms,)

    def apply(self, series: Series, context: Context) -> Series:
        target, firms = Frequency(self.to), context.series(self.firms)
        _check_counts(series, firms)
        if self.missing == "zero":
            series = FillZero().apply(series, context)
        if series.frequency != target:
            series = FrequencyDown(to=self.to, method="sum").apply(series, context)
        at_risk = self._at_risk(firms, series.ordinals, context)
        impossible = (series.values > at_risk) | (at_risk == 0)
        if impossible.any():
            raise InputError(
                f'"{firms.name}" is zero or less than "{series.name}" in '
                f"{listed(target, series.ordinals, impossible)}. Check that the two are the "
                "right way round, and that the firms are not counted in thousands."
            )
        uncounted = np.isnan(at_risk) & ~np.isnan(series.values)
        if uncounted.any():
            where = listed(target, series.ordinals, uncounted)
            context.notices.append(f'"{firms.name}" does not cover {where}, so there is no rate.')
        annualised = self.basis == "annualised"
        factor = WHOLE[self.result_in] * (target.per_year if annualised else 1)
        basis = ", annualised" if annualised else f" per {target.noun}"
        unit = f"{SCALE_WORDS[self.result_in]} of firms defaulting{basis}"
        return changed(series, series.values / at_risk * factor, unit)

    def _at_risk(self, firms: Series, ordinals: Ordinals, context: Context) -> Values:
        target = Frequency(self.to)
        if self.firms_counted != "throughout":
            opening = (ordinals * target.months).astype(np.float64)
            return interpolated(firms, self.firms_counted, opening)
        if firms.frequency.is_finer_than(target):
            firms = FrequencyDown(to=self.to, method="mean").apply(firms, context)
        return firms.at(ordinals * target.months // firms.frequency.months)


def _check_counts(defaults: Series, firms: Series) -> None:
    for each in (defaults, firms):
        if scale_of(each.unit):
            raise InputError(f'"{each.name}" is in "{each.unit}", but a count is needed.')
        if (each.values < 0).any():
            where = listed(each.frequency, each.ordinals, each.values < 0)
            raise InputError(f'"{each.name}" is negative in {where}, so it is not a count.')
    if firms.frequency.is_dated:
        raise InputError(f'"{firms.name}" is {firms.frequency}. Lower its frequency first.')
    if power_of(defaults.unit) != power_of(firms.unit):
        scaled = firms if power_of(firms.unit) else defaults
        raise InputError(
            f'"{scaled.name}" is in "{scaled.unit}" and the other count is not. Use a scale step '
            "to make it a plain count first."
        )
