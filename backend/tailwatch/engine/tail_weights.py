"""What each draw counts for in a sample's mean, ES and VaR, so that these can be split by cause.

Each of the three is a weighted sum of the draws' losses. The same weights, applied to a part of
the loss, give that part's contribution, and so the contributions add up.
"""

import math
from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS, Estimate, Sample

WINDOW = 2.0
"""VaR is smoothed over tail probabilities from its own divided by this to its own times this."""
WINDOW_DRAWS = 250
"""With more effective draws in it the window narrows, so that its bias falls before the noise."""


@dataclass(frozen=True, eq=False)
class TailWeights:
    """All (draws,)."""

    mean: Floats
    es: Floats
    var: Floats
    slope: Floats
    """Gives how much of a rise in the loss near VaR falls on a part."""
    controls: Floats
    """(3, batches, 2): for mean, ES and VaR, each batch's luck that all parts have in common."""


def tail_weights(
    sample: Sample, values: Floats, weight: Floats, level: float, block: Ints, batch: Ints
) -> TailWeights:
    """`values`, `weight` and `block` are the sample's, as drawn. `batch` is each block's."""
    tail, beyond, mean = sample.tail(level), 1 - level, weight / weight.sum()
    var, widest = tail.var.value, min(beyond * WINDOW, 1.0)
    near = np.flatnonzero(values >= sample.quantile_beyond(widest))
    # The sample's own values, in which sums that differ only by rounding are one.
    loss = sample.values[np.searchsorted(sample.values, values[near], side="right") - 1]
    reached, passed = (sample.probability_from(x) for x in (loss, np.nextafter(loss, np.inf)))

    def between(low: float, high: float) -> Floats:
        """Even over these tail probabilities. The draws of an atom share its part alike."""
        inside = np.maximum(np.minimum(reached, high) - np.maximum(passed, low), 0.0)
        share = np.divide(inside, reached - passed, out=1.0 * (high > passed) * (passed >= low),
                          where=reached > passed)  # fmt: skip
        return np.asarray(mean[near] * share / (mean[near] @ share))

    def around(window: float) -> tuple[Floats, Floats | None]:
        """Both sides, mixed so that their mean loss is VaR itself; and the slope between them."""
        upper, lower = between(beyond / window, beyond), between(beyond, min(beyond * window, 1.0))
        above, below = float(upper @ (loss - var)), float(lower @ (var - loss))
        if (apart := above + below) <= 1e-12 * var:
            return lower, None
        return (below * upper + above * lower) / apart, (upper - lower) / apart

    smooth, rise = around(WINDOW)
    if (narrowed := math.sqrt(WINDOW_DRAWS * (smooth @ smooth))) < 1:
        smooth = around(WINDOW**narrowed)[0]
    atom = mean[near] * (loss == var)
    # Another seed would miss a small atom, which may be a single borrower's default.
    is_settled = tail.var.se == 0 or smooth @ (loss == var) > 0.5
    if is_settled and atom.sum() ** 2 >= RELIABLE_TAIL_DRAWS * np.square(atom).sum() > 0:
        smooth = atom / atom.sum()
    es, at_var, slope = np.zeros((3, len(values)))
    es[near], at_var[near] = between(0.0, beyond), smooth
    if rise is not None:
        slope[near] = rise
    elif var > sample.floor:
        slope[near] = smooth / (var - sample.floor)

    batches = int(batch.max()) + 1
    in_mean, in_es, in_var, off = (
        sum_by(batch[block], each, batches) for each in (mean, es, at_var, at_var * (values - var))
    )
    controls = [
        [in_mean, np.zeros(batches)],
        [in_mean, in_es - in_mean],
        [in_var, off - _deviations(tail.var, batch, batches)],
    ]
    return TailWeights(mean, es, at_var, slope, np.array(controls).swapaxes(1, 2))


def _deviations(var: Estimate, batch: Ints, batches: int) -> Floats:
    """Each batch's part in VaR's error, scaled to give its stated size."""
    found = np.zeros(batches) if var.deviations is None else sum_by(batch, var.deviations, batches)
    if not found.any():
        found = np.resize([1.0, -1.0], batches)
    size = math.sqrt(np.square(found).sum() * batches / (batches - 1))
    return np.asarray(found * var.se / size)
