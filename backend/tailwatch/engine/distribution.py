"""A weighted sample reduced to a histogram and an exceedance curve of fixed size."""

import math

import numpy as np

from tailwatch.engine.arrays import Floats, sum_by
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS, Sample

MOST_BINS, FEWEST_BINS = 100, 60
DRAWS_PER_BIN = 150
POINTS_PER_DECADE = 40
BODY_POINTS = 25


def histogram(sample: Sample, top: float) -> tuple[Floats, Floats]:
    """Even edges that reach at least `top`, and each bin's probability."""
    values = sample.values
    low = float(values[0])
    top = max(top, low)
    bins = min(max(len(values) // DRAWS_PER_BIN, FEWEST_BINS), MOST_BINS)
    width = (top - low) / bins or abs(low) / bins or 1.0
    step = _lattice_step(values, top)
    if step:
        # Bins that held one lattice point here and two there would draw a comb.
        width = step * math.ceil(width / step) if width > step else step / (step // width)
        low -= min(step, width) / 2
    edges = low + width * np.arange(math.floor((top - low) / width) + 2)
    bin_of = np.searchsorted(edges, values, side="right") - 1
    return edges, sum_by(bin_of, sample.probability, len(edges))[:-1]


def exceedance_curve(sample: Sample, deepest: float) -> tuple[Floats, Floats]:
    """Values x, and P(value >= x), down to `deepest` or as far as the draws support."""
    decades = -math.log10(deepest)
    tails = np.concatenate(
        [
            np.linspace(1, 0.5, BODY_POINTS, endpoint=False),
            np.geomspace(0.5, deepest, math.ceil(POINTS_PER_DECADE * decades)),
        ]
    )
    values = np.unique(sample.quantile_beyond(tails))
    while len(values) > 1 and sample.effective_draws(values[-1]) < RELIABLE_TAIL_DRAWS / 2:
        values = values[:-1]
    return values, sample.probability_from(values)


def _lattice_step(values: Floats, top: float) -> float:
    """The spacing of values that are all whole multiples of one step apart; otherwise 0."""
    offsets = values[values <= top] - values[0]
    gaps = np.diff(offsets)
    gaps = gaps[gaps > 1e-9 * offsets[-1]]
    if not len(gaps) or offsets[-1] / gaps.min() > 20 * MOST_BINS:
        return 0.0
    multiples = offsets / gaps.min()
    on_lattice = np.abs(multiples - np.round(multiples)).max() < 1e-6
    return float(gaps.min()) if on_lattice else 0.0
