"""The decisions to explain, each with what was known before it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.errors import InputError
from tailwatch.models.formulas import parse_formula
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.formulas.learning import incomplete_rows
from tailwatch.models.policy_rate import timing
from tailwatch.models.policy_rate.spec import (
    LAST_CHANGE,
    LAST_RATE,
    SINCE_CUT,
    SINCE_RISE,
    PolicyRateSpec,
)
from tailwatch.models.timeseries.variables import about, build_all, quoted
from tailwatch.series import Frequency, Series, format_period
from tailwatch.series.periods import Ordinals, format_periods
from tailwatch.series.steps.base import listed

CUT, HOLD, RISE = range(3)
DECIMALS = 9
"""Changes are rounded, so that 1.35 − 1.1 lies on an edge at 0.25 and not beside it."""


@dataclass(frozen=True, eq=False)
class Decisions:
    spec: PolicyRateSpec
    rate: Series
    """At the end of every period, explained or not."""
    regressors: dict[str, Series]
    rows: Rows
    """The formula's columns, numbered by the periods' ordinals."""
    last_rate: Floats
    change: Floats
    previous: Ints
    """The outcome of the period before. Where that is unknown, a hold."""
    notices: list[str]

    @property
    def ordinals(self) -> Ordinals:
        return self.rows.numbers.astype(np.int64)

    @property
    def periods(self) -> tuple[str, ...]:
        return format_periods(self.rate.frequency, self.ordinals)

    @property
    def cells(self) -> Ints:
        return cells_of(self.spec, self.change)

    @property
    def outcomes(self) -> Ints:
        return outcomes_of(self.spec, self.change)

    @property
    def offset(self) -> Floats:
        """Taken from the formula's value, it leaves the change that the bank wants."""
        return self.last_rate * (self.spec.form == "level")


def cells_of(spec: PolicyRateSpec, change: Floats) -> Ints:
    return np.searchsorted(spec.edges, change, side="right")


def outcomes_of(spec: PolicyRateSpec, change: Floats) -> Ints:
    return np.asarray(HOLD + np.sign(cells_of(spec, np.nan_to_num(change)) - spec.hold_cell))


def own_past(spec: PolicyRateSpec, rates: Floats) -> dict[str, Floats]:
    """As each period begins, and as the one after the last does. NaN where the data cannot tell."""
    change = np.round(np.diff(rates, prepend=np.nan), DECIMALS)
    past = {LAST_RATE: np.append(np.nan, rates), LAST_CHANGE: np.append(np.nan, change)}
    outcomes = outcomes_of(spec, change)
    for name, move in (SINCE_RISE, RISE), (SINCE_CUT, CUT):
        since = past[name] = np.full(len(rates) + 1, np.nan)
        for at in np.flatnonzero(~np.isnan(change)):
            since[at + 1] = 1 if outcomes[at] == move else since[at] + 1
    return past


def rows_of(columns: Mapping[str, Floats], ordinals: Ordinals) -> Rows:
    series = [pl.Series(name, values, nan_to_null=True) for name, values in columns.items()]
    return Rows(pl.DataFrame(series), ordinals)


@contextmanager
def naming_periods(frequency: Frequency) -> Iterator[None]:
    """A formula's errors point at rows, and here a row is a period."""
    try:
        yield
    except InputError as error:
        if (first := error.problems[0]).row is None:
            raise
        period = format_period(frequency, first.row)
        raise InputError(f'For the decision of {period}, "{first.column}": {first.cause}') from None


def gather(spec: PolicyRateSpec, series: Mapping[str, Series]) -> Decisions:
    notices: list[str] = []
    rate = _rate(spec, series, notices)
    frequency, ordinals = rate.frequency, rate.ordinals
    regressors = build_all(spec.regressors, series, "regressors", notices)
    past = own_past(spec, rate.values)
    columns = {name: values[:-1] for name, values in past.items()}
    declared = {each.name: each for each in spec.regressors}
    for column, (name, lag) in spec.terms.items():
        columns[column] = timing.as_known(
            declared[name], regressors[name], lag, frequency, ordinals
        )
    if plain := [each.name for each in spec.regressors if each.delay_days is None]:
        notices.append(
            f"Taken as already lagged, having no publication delay: {quoted(plain)}. Each decision "
            "uses the value dated in its own period. If the bank did not know that value yet, the "
            "rule looks better than it is."
        )
    change, rows = past[LAST_CHANGE][1:], rows_of(columns, ordinals)
    wanted = spec.covers(frequency, ordinals) & ~spec.left_out(frequency, ordinals)
    wanted[0] = False  # It has no change.
    notices += spec.unused_spans(frequency, ordinals)
    lacking = {rate.name: np.isnan(change[wanted])}
    with naming_periods(frequency):
        lacking |= incomplete_rows(parse_formula(spec.formula), rows.take(wanted))
    used, gaps = wanted.copy(), []
    for name, absent in lacking.items():
        if absent.any():
            used[wanted] &= ~absent
            gaps.append(f'"{name}" is unknown for {listed(frequency, ordinals[wanted], absent)}.')
    if not used.any():
        runs = f'"{rate.name}" runs from {rate.periods[0]} to {rate.periods[-1]}.'
        raise InputError(" ".join(["No decision is left to explain.", runs, *gaps]))
    return Decisions(
        spec=spec,
        rate=rate,
        regressors=regressors,
        rows=rows.take(used),
        last_rate=columns[LAST_RATE][used],
        change=change[used],
        previous=outcomes_of(spec, columns[LAST_CHANGE][used]),
        notices=[*notices, *(f"{gap} Those decisions are not used." for gap in gaps)],
    )


def _rate(spec: PolicyRateSpec, series: Mapping[str, Series], notices: list[str]) -> Series:
    try:
        built = spec.rate.build(series)
    except InputError as error:
        raise about(error, spec.rate.name, "rate") from None
    own, name = built.series.frequency, spec.rate.name
    frequency = Frequency(spec.frequency or (Frequency.MONTHLY if own == Frequency.DAILY else own))
    rate = timing.at_period_ends(built.series, frequency)
    if rate.observations < 2:
        raise InputError(f'"{name}" has a value at the end of fewer than two {frequency.noun}s.')
    notices += [f"{name}: {notice}" for notice in built.notices]
    if frequency != own:
        friday = ", a Friday" * (frequency == Frequency.WEEKLY)
        notices.append(
            f'"{name}" is {own}. Its value at the end of each {frequency.noun}{friday} is used, so '
            f"moves within one are added up. The last whole {frequency.noun} is {rate.periods[-1]}."
        )
    return rate
