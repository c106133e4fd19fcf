"""From shorter periods to longer ones."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from tailwatch.errors import InputError
from tailwatch.series.audit import runs
from tailwatch.series.periods import Frequency, first_days, is_weekday, periods_holding
from tailwatch.series.series import Series
from tailwatch.series.steps.base import BaseStep, Context, Target, changed, listed
from tailwatch.series.units import basis_of, scale_of


class FrequencyDown(BaseStep):
    """Lower the frequency, such as from months to quarters. An incomplete period gets no value."""

    kind: Literal["frequency-down"] = "frequency-down"
    to: Target = "quarterly"
    """The frequency of the result."""
    method: Literal["sum", "mean", "last"]
    """Sum suits flows, such as bankruptcies. Mean suits rates and indices. Last suits stocks."""
    holidays: int = Field(default=4, ge=0, le=10)
    """For daily data: up to this many missing days in a row count as holidays, not as a gap."""

    def apply(self, series: Series, context: Context) -> Series:
        target = Frequency(self.to)
        if not series.frequency.is_finer_than(target):
            raise InputError(
                f'"{series.name}" is {series.frequency}, so {target} is not a lower frequency.'
            )
        series = series.trimmed()
        parts = _padded(series, target)
        period = periods_holding(target, first_days(parts.frequency, parts.ordinals))
        ordinals, starts = np.unique(period, return_index=True)
        ends = np.append(starts[1:], len(period)) - 1
        present = ~np.isnan(parts.values)
        lacking = ~present & ~self._holidays(parts, context)
        count = np.add.reduceat(present, starts, dtype=np.int64)
        if self.method == "last":
            latest = np.maximum.accumulate(np.where(present, np.arange(len(present)), 0))
            values, incomplete = parts.values[latest[ends]], lacking[ends]
        else:
            values = np.add.reduceat(np.nan_to_num(parts.values), starts)
            values = values / np.maximum(count, 1) if self.method == "mean" else values
            incomplete = np.logical_or.reduceat(lacking, starts)
        if incomplete.any():
            context.notices.append(
                f'"{series.name}" is incomplete in {listed(target, ordinals, incomplete)}, so '
                "the result has no value there."
            )
        if series.frequency == Frequency.WEEKLY:
            context.notices.append(f"Each week counts in the {target.noun} that its date falls in.")
        values = np.where(incomplete, np.nan, values)
        unit = self._unit(series, context)
        return changed(series, values, unit, frequency=target, ordinals=ordinals, file_span=None)

    def _holidays(self, parts: Series, context: Context) -> NDArray[np.bool_]:
        holiday = np.zeros(len(parts), dtype=bool)
        if parts.frequency == Frequency.DAILY:
            for start, stop in zip(*runs(np.isnan(parts.values)), strict=True):
                # At either end there is no telling a holiday from data that stops short.
                inside = start > 0 and stop < len(parts)
                holiday[start:stop] = inside and stop - start <= self.holidays
        if holiday.any():
            where = listed(parts.frequency, parts.ordinals, holiday)
            context.notices.append(f'"{parts.name}" has no value on {where}, taken as holidays.')
        return holiday

    def _unit(self, series: Series, context: Context) -> str | None:
        if self.method != "sum" or not series.unit:
            return series.unit
        if basis_of(series.unit) == series.frequency:
            unit = series.unit.replace(series.frequency.noun, Frequency(self.to).noun)
            return unit if unit != series.unit else f"sum of {series.frequency} values"
        if scale_of(series.unit) or basis_of(series.unit):
            context.notices.append(
                f'"{series.name}" is in "{series.unit}". Rates are usually averaged, not summed.'
            )
            return f"sum of {series.frequency} values"
        return series.unit


def _padded(series: Series, target: Frequency) -> Series:
    """The series with every part of its first and last target periods, the absent as missing."""
    frequency = series.frequency
    inner = series.regular().ordinals
    first, last = periods_holding(target, first_days(frequency, inner[[0, -1]]))
    start, stop = periods_holding(frequency, first_days(target, np.array([first, last + 1])))
    step = 7 if frequency == Frequency.WEEKLY else 1
    before = np.arange(inner[0] - step, start - 1, -step)
    outer = np.concatenate([before, np.arange(inner[-1] + step, stop, step)])
    ordinals = np.union1d(inner, outer[is_weekday(outer)] if series.skips_weekends else outer)
    return changed(series, series.at(ordinals), series.unit, ordinals=ordinals)
