"""Lending and its losses against the highest PD that is granted."""

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.engine.run import Progress, part_of
from tailwatch.errors import InputError, Problem
from tailwatch.models.history_data import HistoryData
from tailwatch.models.lending.applicants import fit, open_case
from tailwatch.models.lending.judging import judge_books, shared_fields
from tailwatch.models.lending.results import ThresholdSweep
from tailwatch.models.lending.spec import ThresholdSweepSpec
from tailwatch.models.selection.applications import AnySpec

_SHARES = (*np.arange(0.1, 0.96, 0.05), 0.98)
_LOWEST_CUTOFF = 0.0001


def threshold_sweep(
    spec: AnySpec, data: HistoryData, options: ThresholdSweepSpec, progress: Progress | None = None
) -> ThresholdSweep:
    case = open_case(fit(spec, data), data, options)
    pd = special.ndtr(case.applicants.risk(case.model))
    asked = options.cutoffs or _spanning(pd)
    lowest = pd[case.applicants.size > 0].min()
    cutoffs = [each for each in asked if each >= lowest]
    if not cutoffs:
        cause = f"No cut-off grants anyone: the lowest PD is {lowest:.3g}."
        raise InputError(Problem(cause=cause, code="empty_book", option="cutoffs"))
    if empty := [f"{each:g}" for each in options.cutoffs if each < lowest]:
        case.notices.append(f"Cut-offs that grant nobody are left out: {', '.join(empty)}.")
    judged = judge_books(case, cutoffs, options, part_of(progress or (lambda _: None), 0.1, 1))
    shared = shared_fields(case, judged, options)
    return ThresholdSweep(options=options, books=judged.books[2:], **shared)


def _spanning(pd: Floats) -> tuple[float, ...]:
    """Round numbers that each grant about a twentieth more of the applicants, and then all."""
    quantiles = np.maximum(np.quantile(pd, _SHARES), _LOWEST_CUTOFF)
    return tuple(sorted({*(float(f"{each:.2g}") for each in quantiles), 1.0}))
