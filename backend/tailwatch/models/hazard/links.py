"""One outcome's log-probability under a link, with its first two derivatives by the index."""

from typing import Literal, TypeAlias

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.engine.links import Link

LinkName: TypeAlias = Literal["cloglog", "probit", "logit"]
Curve: TypeAlias = tuple[Floats, Floats, Floats]

OWN_VARIANCE = {Link.PROBIT: 1.0, Link.LOGIT: np.pi**2 / 3, Link.CLOGLOG: np.pi**2 / 6}
"""Of the borrower's own shock, whose distribution the link is."""
_LARGEST_EXPONENT = 200.0


def log_probability(link: Link, defaulted: bool, index: Floats) -> Curve:
    if link is Link.CLOGLOG:
        hazard = np.exp(np.clip(index, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))
        if not defaulted:
            np.negative(hazard, out=hazard)
            return hazard, hazard, hazard
        probability = -np.expm1(-hazard)
        ratio = hazard / probability
        slope = ratio * np.exp(-hazard)
        value = np.where(index < -_LARGEST_EXPONENT, index, np.log(probability))
        return value, slope, slope * (1 - ratio)
    sign = 1.0 if defaulted else -1.0
    signed = sign * index
    if link is Link.LOGIT:
        other = special.expit(-signed)
        return special.log_expit(signed), sign * other, other * (other - 1)
    mills = np.sqrt(2 / np.pi) / special.erfcx(-signed / np.sqrt(2))
    return special.log_ndtr(signed), sign * mills, -mills * (signed + mills)


def index_of(link: Link, probability: float) -> float:
    if link is Link.CLOGLOG:
        return float(np.log(-np.log1p(-probability)))
    return float((special.logit if link is Link.LOGIT else special.ndtri)(probability))


def asset_correlation(link: Link, variance: float) -> float:
    return variance / (variance + OWN_VARIANCE[link])
