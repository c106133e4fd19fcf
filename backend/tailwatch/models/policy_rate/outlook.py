"""What the regressors are assumed to do after the last value that the bank has seen."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from tailwatch.models.policy_rate import timing
from tailwatch.models.policy_rate.decisions import Decisions
from tailwatch.models.policy_rate.model import PolicyRateWatched
from tailwatch.models.policy_rate.spec import PolicyRateRegressor
from tailwatch.series import Frequency, Series, StoredSeries, format_period

Assumption: TypeAlias = Literal["fade", "hold", "mean"]
_SHORTEST_DAYS = {Frequency.DAILY: 1, Frequency.WEEKLY: 7}


def watched(regressor: PolicyRateRegressor, decisions: Decisions) -> PolicyRateWatched:
    rate, name = decisions.rate, regressor.name
    series = timing.published_by(regressor, decisions.regressors[name], rate).regular()
    opening = timing.opening_days(rate.frequency, decisions.ordinals[:1])[0]
    lags = max(lag for each, lag in decisions.spec.terms.values() if each == name)
    ends = timing.last_days(series.frequency, series.ordinals)
    first = np.searchsorted(ends, opening - (regressor.delay_days or 0)) - 1
    values = series.values[max(first, 0) :]
    values = values[~np.isnan(values)]
    centred = values - values.mean()
    # Twice the lags leaves room for the holidays of a daily series.
    recent = series.between(series.periods[max(len(series) - 2 * lags - 24, 0)])
    return PolicyRateWatched(
        recent=StoredSeries.of(recent),
        mean=values.mean(),
        persistence=np.clip(centred[1:] @ centred[:-1] / (centred @ centred or 1), 0, 1),
    )


def continued(
    known: PolicyRateWatched, until: int, assumption: Assumption, given: Sequence[float] | None
) -> tuple[Series, str]:
    """The series up to the day `until` at least, and what was assumed in words."""
    series = known.recent.to_series()
    frequency, last = series.frequency, series.values[-1]
    days = until - timing.last_days(frequency, series.ordinals[-1:])[0]
    count = max(days, 0) // (_SHORTEST_DAYS.get(frequency) or 28 * frequency.months) + 1
    ordinals, steps = timing.following(series, count), np.arange(count)
    if given:
        values = np.array(given)[np.minimum(steps, len(given) - 1)]
        does = f"follows the given path, and then stays at {given[-1]:.4g}"
    else:
        kept = {"fade": known.persistence, "hold": 1.0, "mean": 0.0}[assumption]
        values = known.mean + (last - known.mean) * kept ** (steps + 1)
        does = {
            "fade": f"fades from {last:.4g} to its mean of {known.mean:.4g}, keeping "
            f"{kept:.0%} of the gap each {frequency.noun}",
            "hold": f"stays at {last:.4g}",
            "mean": f"stands at its mean of {known.mean:.4g}",
        }[assumption]
    whole = replace(
        series,
        ordinals=np.append(series.ordinals, ordinals),
        values=np.append(series.values, values),
    )
    return whole, f'From {format_period(frequency, ordinals[0])}, "{series.name}" {does}.'
