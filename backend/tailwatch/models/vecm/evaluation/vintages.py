"""At each origin, the paths of the latest official forecast that had been published."""

from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.variables import quoted
from tailwatch.models.vecm.evaluation.official import OfficialPaths
from tailwatch.models.vecm.evaluation.past import Past
from tailwatch.models.vecm.evaluation.splicing import ended_before
from tailwatch.series.periods import EPOCH, Ordinals, first_days, format_period


@dataclass(frozen=True, eq=False)
class Published:
    origins: Ordinals
    """Those at which a published forecast reached into the horizon."""
    given: Floats
    """(origins, horizon, variables)"""
    dates: list[str]
    """Of the latest vintage used at each origin."""
    warnings: list[Caution]


def published_by(official: OfficialPaths, past: Past, origins: Ordinals, horizon: int) -> Published:
    """Each path is made once, from the data at its publication.

    Made anew at each origin, the last month of a year would have to make up for all that the
    forecast of the year's average had missed in the other eleven.
    """
    ends = first_days(past.frequency, origins + 1)
    ahead = origins[:, None] + np.arange(1, horizon + 1)
    given = np.full((len(origins), horizon, len(past.data)), np.nan)
    dates, faults = np.full(len(origins), "", dtype=object), []
    for vintage in official.vintages:
        if vintage.published is None:
            raise InputError(
                "An evaluation needs to know when the official forecast was published. Give its "
                'file a column "published", with the date in each row.'
            )
        day = (vintage.published - EPOCH).days
        later = slice(int(np.searchsorted(ends, day, side="right")), None)
        if later.start == len(origins):
            break
        for variable in official.variables:
            known = {name: ended_before(past.sources[name], day + 1) for name in variable.needs()}
            try:
                path = official.path(variable, vintage, known)
            except InputError as error:
                faults.append((variable.name, f"In the forecast of {vintage.published}: {error}"))
                continue
            if path is not None:
                values = path.at(ahead[later].ravel()).reshape(-1, horizon)
                given[later, :, past.spec.names.index(variable.name)] = values
                dates[later] = str(vintage.published)
    absent = np.isnan(given).all(axis=(0, 1))
    lacking = [name for name, none in zip(past.spec.names, absent, strict=True) if none]
    lacking.remove(past.spec.measure_name)
    for name, cause in faults:
        if name in lacking:  # No vintage worked, so it is the reading that is wrong.
            raise InputError(cause)
    live = ~np.isnan(given).all(axis=(1, 2))
    if not live.any():
        first, last = (format_period(past.frequency, each) for each in origins[[0, -1]])
        raise InputError(
            f"At no origin from {first} to {last} had an official forecast been published that "
            "reached beyond it."
        )
    warnings = official.warnings
    if faults:
        message = f"Official paths that could not be used: {len(faults):,}. {faults[0][1]}"
        warnings.append(Caution(code="vintage_unused", message=message))
    if lacking:
        message = f"The official forecasts have no path of {quoted(lacking)}. The model fills in."
        warnings.append(Caution(code="path_lacking", message=message))
    return Published(origins[live], given[live], dates[live].tolist(), warnings)
