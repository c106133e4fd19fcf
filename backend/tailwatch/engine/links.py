"""The link G, which turns a risk index into a default probability."""

from enum import IntEnum

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats

MAX_HAZARD = 50.0
"""Survival is then 2e-22, which a float cannot tell from certain default."""


class Link(IntEnum):
    PROBIT = 0
    LOGIT = 1
    CLOGLOG = 2

    def hazard(self, index: Floats) -> Floats:
        """-ln(1 - p): hazards add up over periods, and stay accurate where p is near 0 or 1."""
        if self is Link.PROBIT:
            hazard = -special.log_ndtr(-index)
        elif self is Link.LOGIT:
            hazard = np.logaddexp(0.0, index)
        else:
            hazard = np.exp(np.minimum(index, MAX_HAZARD))
        return np.asarray(np.minimum(hazard, MAX_HAZARD))

    def probability(self, index: Floats) -> Floats:
        return -np.expm1(-self.hazard(index))

    def index(self, probability: Floats) -> Floats:
        """The inverse of `probability`."""
        if self is Link.CLOGLOG:
            with np.errstate(divide="ignore"):
                return np.asarray(np.log(-np.log1p(-probability)))
        return np.asarray((special.ndtri if self is Link.PROBIT else special.logit)(probability))
