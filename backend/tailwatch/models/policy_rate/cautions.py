"""What a reader of a fitted rule must know before trusting it."""

from itertools import pairwise

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.policy_rate.decisions import HOLD, Decisions
from tailwatch.models.policy_rate.spec import PolicyRateSpec
from tailwatch.models.timeseries.results import Caution
from tailwatch.series.steps.base import listed

MOVES_PER_COEFFICIENT = 5
SERIAL_CORRELATION = 0.25


def cell_names(spec: PolicyRateSpec) -> list[str]:
    edges = [f"{edge:g}" for edge in spec.edges]
    inner = (f"{low} to {high}" for low, high in pairwise(edges))
    return [f"below {edges[0]}", *inner, f"from {edges[-1]}"]


def cautions(decisions: Decisions, residuals: Floats, coefficients: int) -> list[Caution]:
    """`residuals` are the errors' means, given the cells that were seen."""
    spec, change, found = decisions.spec, decisions.change, []

    def warn(code: str, message: str) -> None:
        found.append(Caution(code=code, message=message))

    counts = np.bincount(decisions.cells, minlength=len(spec.edges) + 1)
    if empty := [name for name, count in zip(cell_names(spec), counts, strict=True) if not count]:
        warn(
            "empty_cell",
            f"No change fell in these cells: {'; '.join(empty)}. Their probabilities rest on the "
            "normal law alone. Fewer edges may suit the data better.",
        )
    if (small := (decisions.outcomes == HOLD) & (change != 0)).any():
        warn(
            "moves_in_hold",
            f"The rate moved in {listed(decisions.rate.frequency, decisions.ordinals, small)} by "
            f"up to {np.abs(change[small]).max():g} without leaving the cell that holds zero. "
            'Those count as "hold".',
        )
    if on_edge := int(np.isin(change, spec.edges).sum()):
        warn(
            "change_on_edge",
            f"Changes that lie exactly on an edge ({on_edge}) count in the cell above it, for cuts "
            "and rises alike. Put the edges between the sizes that occur.",
        )
    if (moves := len(change) - counts[spec.hold_cell]) < MOVES_PER_COEFFICIENT * coefficients:
        warn(
            "few_moves",
            f"There are only {moves} cuts and rises for {coefficients} coefficients, so the "
            "estimates and their errors are unreliable.",
        )
    serial = residuals[1:] @ residuals[:-1] / (residuals @ residuals)
    if serial > max(SERIAL_CORRELATION, 2 / np.sqrt(len(residuals))):
        advice = "last_rate or last_change" if spec.form == "level" else "last_change"
        warn(
            "serial_correlation",
            f"The rule's errors persist (autocorrelation {serial:.2f}), so its standard errors "
            f"are too small and its simulated paths too calm. Terms such as {advice} can help.",
        )
    return found
