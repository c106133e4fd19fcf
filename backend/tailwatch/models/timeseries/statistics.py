"""Descriptive statistics and the Jarque-Bera test."""

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.results import ChiSquareTest
from tailwatch.record import Record


class Description(Record):
    observations: int
    mean: float
    median: float
    lowest: float
    highest: float
    standard_deviation: float
    skewness: float | None
    kurtosis: float | None
    """3 for a normal law. Like the skewness and the test, empty for a constant."""
    normality: ChiSquareTest | None


def describe(values: Floats) -> Description:
    varies = np.ptp(values) > 0
    standard = (values - values.mean()) / (values.std() if varies else 1)
    return Description(
        observations=len(values),
        mean=values.mean(),
        median=np.median(values),
        lowest=values.min(),
        highest=values.max(),
        standard_deviation=values.std(ddof=1),
        skewness=np.mean(standard**3) if varies else None,
        kurtosis=np.mean(standard**4) if varies else None,
        normality=jarque_bera(values[:, None]) if varies else None,
    )


def jarque_bera(values: Floats) -> ChiSquareTest:
    """(periods, n). Several columns are standardised by Cholesky, so their order matters."""
    periods, size = values.shape
    centred = values - values.mean(axis=0)
    standard = np.linalg.solve(np.linalg.cholesky(centred.T @ centred / periods), centred.T)
    skewness, excess = (standard**3).mean(axis=1), (standard**4).mean(axis=1) - 3
    statistic = periods * (skewness @ skewness / 6 + excess @ excess / 24)
    return ChiSquareTest.of("The values are normally distributed", statistic, 2 * size)
