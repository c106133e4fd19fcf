"""One equation refitted at many dates, each time on the past alone, and run forward."""

import numpy as np

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.models.sector_macro.rates import mean_rate
from tailwatch.models.timeseries.regression import LEAST_SPARE_PERIODS
from tailwatch.models.timeseries.sample import Mask


def rolling_forecasts(
    outcome: Floats, design: Floats, usable: Mask, own_lags: int, windows: Ints
) -> Floats | None:
    """The mean rate in each of the `windows`, (origins, horizon) of row numbers.

    The design has the intercept, then the own lags. None if some window's past cannot be fitted.
    """
    # Centring and scaling keep the normal equations accurate. They change no forecast.
    shift, scale = design[usable].mean(axis=0), design[usable].std(axis=0)
    shift[: 1 + own_lags], scale[: 1 + own_lags] = 0.0, 1.0
    standard = (design - shift) / scale
    rows = np.where(usable[:, None], np.column_stack([standard, outcome]), 0.0)
    past = np.cumsum(rows[:, :, None] * rows[:, None, :], axis=0)[windows[:, 0] - 1]
    gram, moments, spare = past[:, :-1, :-1], past[:, :-1, -1], past[:, 0, 0] - design.shape[1]
    if spare.min() < LEAST_SPARE_PERIODS or np.linalg.cond(gram[0]) > 1e12:
        return None
    estimates = np.linalg.solve(gram, moments[..., None])[..., 0]
    variance = (past[:, -1, -1] - (estimates * moments).sum(axis=1)).clip(min=0) / spare

    centre, response = np.zeros(windows.shape), np.zeros(windows.shape)
    response[:, 0] = 1.0
    for step in range(windows.shape[1]):
        terms = standard[windows[:, step]]
        for lag in range(1, min(step, own_lags) + 1):
            terms[:, lag] = centre[:, step - lag]
            response[:, step] += estimates[:, lag] * response[:, step - lag]
        centre[:, step] = (terms * estimates).sum(axis=1)
    return mean_rate(centre, np.sqrt(variance[:, None] * np.cumsum(response**2, axis=1)))
