"""Whether the long-run relations hold still as the sample grows."""

from collections.abc import Callable, Mapping

import numpy as np
from pydantic import Field

from tailwatch.errors import InputError
from tailwatch.models.timeseries.regression import coefficient_name
from tailwatch.models.timeseries.results import Caution, ChiSquareTest
from tailwatch.models.vecm import terms
from tailwatch.models.vecm.design import Design, design_of, variables_of
from tailwatch.models.vecm.inference import rank
from tailwatch.models.vecm.inference.restricted_fit import Concentrated
from tailwatch.models.vecm.inference.standard_errors import beta_errors
from tailwatch.models.vecm.reduced_rank import estimate, periods_needed
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.record import Record
from tailwatch.series import Frequency, Series, format_period
from tailwatch.spec import Spec

MOST_FITS = 120
_SAME_RELATIONS = "The relations are those of the whole sample"


class VecmStabilitySpec(Spec):
    least_share: float = Field(default=0.5, ge=0.1, le=0.95)
    """Of the sample, in the first fit."""


class VecmRecursiveFit(Record):
    last: str
    observations: int
    beta: dict[str, float]
    """The free entries, named as in the model's coefficients."""
    se: dict[str, float]
    trace: list[float]
    rank_found: int
    """By the trace test."""
    same_relations: ChiSquareTest | None
    """Hansen and Johansen's likelihood-ratio test. Empty if β has no free entry."""


class VecmStability(Record):
    spec: VecmStabilitySpec
    frequency: Frequency
    fits: list[VecmRecursiveFit]
    """Each starts where the sample does. The last is the model itself."""
    trace_critical: list[float]
    """At 5%, r = 0 first."""
    notices: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()


def run(
    spec: VecmSpec,
    series: Mapping[str, Series],
    options: VecmStabilitySpec,
    progress: Callable[[float], None] | None = None,
) -> VecmStability:
    notices: list[str] = []
    data = variables_of(spec, series, notices)
    found = stability(spec, design_of(spec, data), data[spec.names[0]].frequency, options)
    return found.model_copy(update={"notices": (*notices, *found.notices)})


def stability(
    spec: VecmSpec, design: Design, frequency: Frequency, options: VecmStabilitySpec
) -> VecmStability:
    whole, periods = estimate(design, spec.rank).beta, len(design.ordinals)
    least = max(round(options.least_share * periods), periods_needed(design))
    ends = np.unique(np.linspace(least, periods, MOST_FITS).round().astype(int)).tolist()
    free = {
        coefficient_name(relation, term): (row, column)
        for column, relation in enumerate(terms.relations(spec))
        for row, term in list(enumerate(terms.long_run(spec)))[spec.rank :]
    }
    # Given the identity on top, these rows say that the rest of β is the whole sample's.
    known = np.hstack([-whole[spec.rank :], np.eye(len(whole) - spec.rank)])
    fits, no_alpha = [], np.empty((0, len(spec.names)))
    for end in ends:
        part = design.rows(slice(end))
        try:
            found = estimate(part, spec.rank)
        except InputError:  # A variable may stand still in the early years.
            continue
        errors, same = beta_errors(part, found), None
        if free:
            same = Concentrated(part, spec.rank).fit(_SAME_RELATIONS, known, no_alpha).test
        trace = rank.statistics(found.eigenvalues, end)[0]
        p_values = rank.p_values(spec.deterministic, "trace", trace)
        fits.append(
            VecmRecursiveFit(
                last=format_period(frequency, part.ordinals[-1]),
                observations=end,
                beta={key: found.beta[place] for key, place in free.items()},
                se={key: errors[place] for key, place in free.items()},
                trace=trace.tolist(),
                rank_found=rank.rank_found(p_values.tolist()),
                same_relations=same,
            )
        )
    lost = len(ends) - len(fits)
    return VecmStability(
        spec=options,
        frequency=frequency,
        fits=fits,
        trace_critical=rank.critical_values(spec.deterministic, "trace", len(spec.names)).tolist(),
        notices=(f"{lost} of the shorter samples could not be fitted.",) * bool(lost),
    )
