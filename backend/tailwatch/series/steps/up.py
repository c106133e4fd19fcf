"""From longer periods to shorter ones."""

from typing import Literal, Self, TypeAlias

import numpy as np
from pydantic import model_validator

from tailwatch.errors import InputError
from tailwatch.series.audit import runs
from tailwatch.series.periods import Frequency, Values
from tailwatch.series.series import Series
from tailwatch.series.steps.base import BaseStep, Context, Target, changed
from tailwatch.series.units import basis_of

Position: TypeAlias = Literal["start", "middle", "end"]
SHARE_OF_PERIOD: dict[Position, float] = {"start": 0.0, "middle": 0.5, "end": 1.0}


class FrequencyUp(BaseStep):
    """Raise the frequency, such as from years to quarters. Gaps are not bridged."""

    kind: Literal["frequency-up"] = "frequency-up"
    to: Target = "quarterly"
    """The frequency of the result."""
    method: Literal["interpolate", "repeat", "divide", "smooth"]
    """Interpolate draws straight lines between the values. Repeat gives each part the whole
    period's value. Divide shares a flow equally among the parts. Smooth gives the smoothest path
    that keeps each period's average, which suits an official forecast."""
    position: Position | None = None
    """For interpolate: when in its period a value holds. A count on 1 January is start, an
    average is middle, a closing balance is end. The new values hold at the same point of theirs."""

    @model_validator(mode="after")
    def _check_position(self) -> Self:
        if self.method == "interpolate" and self.position is None:
            raise ValueError("to interpolate, give the position: start, middle or end")
        if self.method != "interpolate" and self.position is not None:
            raise ValueError("a position applies only to interpolate")
        return self

    def apply(self, series: Series, context: Context) -> Series:
        target = Frequency(self.to)
        if not target.is_finer_than(series.frequency):
            raise InputError(
                f'"{series.name}" is {series.frequency}, so {target} is not a higher frequency.'
            )
        parts = series.frequency.months // target.months
        ordinals = np.arange(series.ordinals[0] * parts, (series.ordinals[-1] + 1) * parts)
        values, unit = np.repeat(series.values, parts), series.unit
        if self.position is not None:
            months = (ordinals + SHARE_OF_PERIOD[self.position]) * target.months
            values = interpolated(series, self.position, months)
        elif self.method == "smooth":
            for start, stop in zip(*runs(~np.isnan(series.values)), strict=True):
                values[start * parts : stop * parts] = _smoothest(series.values[start:stop], parts)
        elif self.method == "divide":
            values /= parts
            if unit and basis_of(unit):
                old = f"per {series.frequency.noun}"
                unit = unit.replace(old, f"per {target.noun}") if old in unit else None
        context.notices.append(
            f'The {target} values are estimates made from {series.frequency} "{series.name}". '
            "They add no information, and may draw on figures that were published later."
        )
        return changed(series, values, unit, frequency=target, ordinals=ordinals, file_span=None)


def interpolated(series: Series, position: Position, months: Values) -> Values:
    """Straight lines between neighbouring values, read at times in months since year 0."""
    place = months / series.frequency.months - SHARE_OF_PERIOD[position]
    below, above = np.floor(place).astype(np.int64), np.ceil(place).astype(np.int64)
    return series.at(below) + (place - below) * (series.at(above) - series.at(below))


def _smoothest(averages: Values, parts: int) -> Values:
    """Least squared first differences under the averages (Boot, Feibes and Lisman's method)."""
    # Imported here to keep SciPy out of the start-up of commands that only read series.
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    size = len(averages) * parts
    steps = sparse.eye(size - 1, size, k=1) - sparse.eye(size - 1, size)
    means = sparse.kron(sparse.eye(len(averages)), np.full((1, parts), 1 / parts))
    system = sparse.bmat([[steps.T @ steps, means.T], [means, None]], format="csc")
    path: Values = spsolve(system, np.concatenate([np.zeros(size), averages]))[:size]
    return path
