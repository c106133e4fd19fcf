"""What every step shares."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from tailwatch.errors import InputError, Problem
from tailwatch.series.audit import runs
from tailwatch.series.periods import Frequency, Ordinals, Values, format_period
from tailwatch.series.series import Series
from tailwatch.spec import Spec, suggest

# The format tells a form to offer the series that exist.
SeriesName: TypeAlias = Annotated[str, Field(min_length=1, json_schema_extra={"format": "series"})]
Target: TypeAlias = Literal["monthly", "quarterly", "half-yearly", "annual"]
Outside: TypeAlias = Literal["refuse", "missing"]

RUNS_IN_MESSAGE = 4


@dataclass
class Context:
    """The series that steps may name, and what the steps have to say."""

    inputs: Mapping[str, Series]
    notices: list[str] = field(default_factory=list)

    def series(self, name: str) -> Series:
        if name not in self.inputs:
            hint = f"; {suggest(name, self.inputs)}" if self.inputs else "."
            raise InputError(f'There is no series called "{name}"{hint}')
        if not self.inputs[name].observations:
            raise InputError(f'"{name}" has no values.')
        return replace(self.inputs[name], name=name)


class BaseStep(Spec):
    def needs(self) -> tuple[str, ...]:
        """The names of the other series that the step uses."""
        return ()

    def apply(self, series: Series, context: Context) -> Series:
        raise NotImplementedError


def changed(series: Series, values: Values, unit: str | None, **other: Any) -> Series:
    """The provider's flags and title describe its own values, so they do not carry over."""
    return replace(series, values=values, unit=unit, title=None, flags={}, **other)


def listed(frequency: Frequency, ordinals: Ordinals, mask: NDArray[np.bool_]) -> str:
    """Such as "3 quarters (2008Q1 to 2008Q2, 2010Q4)"."""
    starts, stops = runs(mask)
    parts = [
        " to ".join(format_period(frequency, ordinals[i]) for i in sorted({start, stop - 1}))
        for start, stop in zip(starts[:RUNS_IN_MESSAGE], stops, strict=False)
    ]
    more = " and later ones" if len(starts) > RUNS_IN_MESSAGE else ""
    count = int(mask.sum())
    return f"{count:,} {frequency.noun}{'s' * (count != 1)} ({', '.join(parts)}{more})"


def without(
    series: Series, bad: NDArray[np.bool_], fault: str, outside: Outside, context: Context
) -> Values:
    """The values less the `bad` ones, if the analyst chose to lose them."""
    if not bad.any():
        return series.values
    where = f'"{series.name}" is {fault} in {listed(series.frequency, series.ordinals, bad)}'
    if outside == "refuse":
        cause = (
            f"{where}, so the result does not exist there. Leave those periods missing, or put "
            "a limit step before this one."
        )
        raise InputError(
            Problem(cause=cause, code="domain", option="outside", choices=("missing",))
        )
    context.notices.append(f"{where}. The result is missing there.")
    return np.where(bad, np.nan, series.values)


def shifted(values: Values, periods: int) -> Values:
    """Each period's value from `periods` earlier."""
    earlier = np.full(len(values), np.nan)
    earlier[periods:] = values[: max(len(values) - periods, 0)]
    return earlier
