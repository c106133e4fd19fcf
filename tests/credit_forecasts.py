"""A short credit cycle, and official forecasts of it."""

import calendar
from dataclasses import replace

import numpy as np

from tailwatch.demo.credit_cycle import EDF, SPEC, generate
from tailwatch.models.vecm import VecmSpec
from tailwatch.models.vecm.evaluation import PROCEDURES
from tailwatch.series import Series, StoredSeries
from tailwatch.spec import parse

SERIES = generate(120)
"""From 2016-01 to 2025-12."""


def spec_with(**changes):
    return parse(VecmSpec, SPEC.model_dump() | changes)


def run(name, spec=SPEC, series=SERIES, **options):
    return PROCEDURES[name].run(spec, series, parse(PROCEDURES[name].options, options))


def up_to(period, series=SERIES):
    return {name: each.between(last=period) for name, each in series.items()}


def vintage(published=None, **paths):
    stored = [StoredSeries.of(Series.of(name, values)) for name, values in paths.items()]
    return {"published": published, "series": stored}


def foresight(month):
    """A vintage from that month's last day, which knows what the economy will do."""
    day = calendar.monthrange(*map(int, month.split("-")))[1]
    paths = {name: each.between(month).to_dict() for name, each in SERIES.items() if name != EDF}
    return vintage(f"{month}-{day}", **paths)


def disturbed_after(month, series):
    """Every period that had not ended with that month is changed."""
    year, within = map(int, month.split("-"))
    rng, changed = np.random.default_rng(0), {}
    for name, each in series.items():
        later = (each.ordinals + 1) * each.frequency.months > 12 * year + within
        changed[name] = replace(each, values=each.values * np.exp(later * rng.random(len(each))))
    return changed
