"""Steps that bring in other series of the same frequency."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field, field_validator

from tailwatch.errors import InputError, Problem
from tailwatch.series.panel import align
from tailwatch.series.periods import Frequency
from tailwatch.series.series import Series
from tailwatch.series.steps.base import BaseStep, Context, Outside, SeriesName, changed, without
from tailwatch.series.steps.change import Growth
from tailwatch.series.steps.values import FillZero
from tailwatch.series.units import (
    SCALE_WORDS,
    WHOLE,
    RateScale,
    basis_of,
    differ,
    power_of,
    scale_of,
)


class SeriesSpread(BaseStep):
    """This series less another in the same unit, such as a bond yield less the Treasury yield."""

    kind: Literal["spread"] = "spread"
    minus: SeriesName
    """The series to subtract."""

    def needs(self) -> tuple[str, ...]:
        return (self.minus,)

    def apply(self, series: Series, context: Context) -> Series:
        first, second = _together([series, context.series(self.minus)])
        unit = _common_unit([first, second], context)
        unit = "percentage points" if scale_of(unit) == "percent" else unit
        return changed(first, first.values - second.values, unit)


class Sum(BaseStep):
    """This series plus others in the same unit, such as the industries that make up a sector."""

    kind: Literal["sum"] = "sum"
    plus: tuple[SeriesName, ...] = Field(min_length=1)
    """The series to add."""
    missing: Literal["gap", "zero"] = "gap"
    """Where one has no value: leave a gap in the sum, or count it as zero throughout its file."""

    @field_validator("plus")
    @classmethod
    def _refuse_repeats(cls, plus: tuple[str, ...]) -> tuple[str, ...]:
        if len(set(plus)) < len(plus):
            raise ValueError("a series is listed twice, and would be counted twice")
        return plus

    def needs(self) -> tuple[str, ...]:
        return self.plus

    def apply(self, series: Series, context: Context) -> Series:
        if series.name in self.plus:
            context.notices.append(f'"{series.name}" is the starting series and is added again.')
        parts = [series, *map(context.series, self.plus)]
        if self.missing == "zero":
            parts = [FillZero().apply(part, context) for part in parts]
        parts = _together(parts)
        total = np.sum([part.values for part in parts], axis=0)
        return changed(parts[0], total, _common_unit(parts, context))


class Ratio(BaseStep):
    """This series divided by another, such as debt over income."""

    kind: Literal["ratio"] = "ratio"
    over: SeriesName
    """The series to divide by."""
    result_in: RateScale = "fraction"
    """Whether a half is written 0.5 (fraction) or 50 (percent)."""
    outside: Outside = "refuse"
    """What to do where the divisor is zero: refuse, or leave that period missing."""

    def needs(self) -> tuple[str, ...]:
        return (self.over,)

    def apply(self, series: Series, context: Context) -> Series:
        top, bottom = _together([series, context.series(self.over)])
        unit = SCALE_WORDS[self.result_in]
        if differ(top.unit, bottom.unit) or power_of(top.unit) != power_of(bottom.unit):
            units = [f'"{each.unit}"' if each.unit else "no stated unit" for each in (top, bottom)]
            context.notices.append(
                f'"{top.name}" is in {units[0]} and "{bottom.name}" in {units[1]}. The figures '
                "were divided as they stand, so the result is not a share."
            )
            unit = "ratio of unlike units" + " times 100" * (self.result_in == "percent")
        elif not (top.unit and bottom.unit):
            _common_unit([top, bottom], context)
        divisor = without(bottom, bottom.values == 0, "zero", self.outside, context)
        return changed(top, top.values / divisor * WHOLE[self.result_in], unit)


class RealRate(BaseStep):
    """This interest rate less inflation, in per cent a year."""

    kind: Literal["real-rate"] = "real-rate"
    inflation: SeriesName
    """The inflation rate, or a price index."""
    inflation_is: Literal["rate", "price-index"]
    """A rate is used as it is, and must be for a year. From a price index, such as the CPI,
    inflation is its growth on a year earlier."""
    method: Literal["subtract", "exact"] = "subtract"
    """Subtract gives rate − inflation. Exact gives (1 + rate) / (1 + inflation) − 1."""

    def needs(self) -> tuple[str, ...]:
        return (self.inflation,)

    def apply(self, series: Series, context: Context) -> Series:
        prices = context.series(self.inflation)
        contradicted = {
            "rate": "index" in (prices.unit or "").casefold() and not scale_of(prices.unit),
            "price-index": scale_of(prices.unit) is not None,
        }
        if contradicted.pop(self.inflation_is):
            cause = f'"{prices.name}" is in "{prices.unit}", so it is not a {self.inflation_is}.'
            raise InputError(Problem(cause=cause, option="inflation_is", choices=(*contradicted,)))
        if self.inflation_is == "price-index":
            prices = Growth(over="yearly").apply(prices, context)
        first, second = _together([series, prices])
        nominal, inflation = (_yearly_percent(each, context) for each in (first, second))
        real = nominal.values - inflation.values
        if self.method == "exact":
            real = real / (1 + inflation.values / 100)
        return changed(first, real, "per cent a year")


def _together(parts: Sequence[Series]) -> list[Series]:
    panel = align(parts)
    return [
        changed(part, values, part.unit, ordinals=panel.ordinals, labels={}, file_span=None)
        for part, values in zip(parts, panel.values.T, strict=True)
    ]


def _common_unit(parts: Sequence[Series], context: Context) -> str | None:
    stated = [part for part in parts if part.unit]
    for index, first in enumerate(stated):
        for second in stated[index + 1 :]:
            if differ(first.unit, second.unit):
                raise InputError(
                    f'"{first.name}" is in "{first.unit}" and "{second.name}" in "{second.unit}". '
                    "Use a scale step to give them the same unit first."
                )
    if unstated := [f'"{part.name}"' for part in parts if not part.unit]:
        context.notices.append(
            f"No unit is stated for {', '.join(unstated)}. Check that the series share one."
        )
    return stated[0].unit if stated else None


def _yearly_percent(rate: Series, context: Context) -> Series:
    scale = scale_of(rate.unit)
    if not rate.unit:
        context.notices.append(f'"{rate.name}" has no stated unit and was read as per cent a year.')
    elif scale is None or basis_of(rate.unit) not in (None, Frequency.ANNUAL):
        raise InputError(
            f'"{rate.name}" is in "{rate.unit}", but a real rate needs rates for a whole year, '
            "in per cent or as fractions. Convert it first, or state its unit in a scale step."
        )
    return changed(rate, rate.values * (100 / WHOLE[scale or "percent"]), rate.unit)
