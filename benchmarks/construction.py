"""A likeness of the 598 construction loans of Hamerle et al. (2005), who print no coefficients."""

import numpy as np
import polars as pl
from scipy import optimize, special

from tailwatch import Portfolio
from tailwatch.engine.arrays import Floats
from tailwatch.models import hazard

LOANS, LGD = 598, 0.45
MEAN, DEVIATION = 0.0098128, 0.0030888
"""Of the paper's model 1, as shares of exposure."""


def sizes() -> Floats:
    normal = special.ndtri((np.arange(LOANS) + 0.5) / LOANS)
    return np.asarray((101.89 * np.exp(0.5 * normal - 0.5**2 / 2)).clip(21.94, 340.31))


def book() -> Portfolio:
    rows = {"source_row": np.arange(LOANS) + 2, "exposure": sizes(), "lgd": LGD}
    return Portfolio(pl.DataFrame(rows))


def calibrated() -> tuple[float, float]:
    """The PD and the asset correlation that give that mean and standard deviation."""
    pd, concentration = MEAN / LGD, np.square(sizes() / sizes().sum()).sum()
    z, weights = np.polynomial.hermite_e.hermegauss(40)

    def excess(rho: float) -> float:
        given = special.ndtr((special.ndtri(pd) + np.sqrt(rho) * z) / np.sqrt(1 - rho))
        variance = ((given - pd) ** 2 + concentration * given * (1 - given)) @ weights
        return float(LGD * np.sqrt(variance / weights.sum()) - DEVIATION)

    return pd, float(optimize.brentq(excess, 0, 0.1))


def model() -> hazard.HazardModel:
    pd, rho = calibrated()
    return hazard.load_model(
        {
            "kind": "hazard",
            "formula": "~ 1",
            "link": "probit",
            "frequency": "annual",
            "coefficients": {"Intercept": special.ndtri(pd) / np.sqrt(1 - rho)},
            "variance": rho / (1 - rho),
        }
    )
