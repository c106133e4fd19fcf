"""Between a law's parameters and the coefficients that are shown and saved."""

from collections.abc import Mapping, Sequence

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.duration.laws import law_of
from tailwatch.models.duration.optimum import Optimum
from tailwatch.models.duration.pieces import Breaks, piece_names
from tailwatch.models.duration.risks import Risk, parameters
from tailwatch.models.duration.spec import COMPETING, Distribution
from tailwatch.models.formulas import Design
from tailwatch.models.hazard.results import Estimate

SIGMAS = ("sigma", f"{COMPETING}sigma")


def names_of(distribution: Distribution, design: Design, breaks: Breaks, exit: int) -> list[str]:
    shape = piece_names(breaks) if distribution == "piecewise" else ["sigma"]
    return [COMPETING * exit + name for name in (*design.names, *shape)]


def coefficients_of(found: Optimum, designs: Sequence[Design]) -> dict[str, Estimate]:
    names = [
        name
        for exit, (design, risk) in enumerate(zip(designs, found.risks, strict=True))
        for name in names_of(found.distribution, design, risk.law.breaks, exit)
    ]
    coefficients = {}
    for at, (name, value) in enumerate(zip(names, parameters(found.risks), strict=True)):
        se = None if found.covariance is None else np.sqrt(found.covariance[at, at])
        if name in SIGMAS:  # It is fitted as a logarithm, and a test of zero would mean nothing.
            coefficients[name] = Estimate(estimate=np.exp(value), se=se and se * np.exp(value))
        else:
            coefficients[name] = Estimate.of(value, se)
    return coefficients


def risk_of(
    coefficients: Mapping[str, Estimate],
    names: Sequence[str],
    distribution: Distribution,
    breaks: Breaks,
    matrix: Floats,
) -> Risk:
    values = np.array([coefficients[name].estimate for name in names])
    beta, shape = np.split(values, [matrix.shape[1]])
    law = law_of(distribution, breaks)
    return Risk(
        law.with_shape(shape if distribution == "piecewise" else np.log(shape)), beta, matrix
    )
