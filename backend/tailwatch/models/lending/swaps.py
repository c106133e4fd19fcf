"""Who is in one book and not in the other."""

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.models.lending.applicants import Case
from tailwatch.models.lending.results import SwapGroup, Swaps
from tailwatch.models.selection.scoring import conditional_pd
from tailwatch.models.timeseries.regression import INTERCEPT
from tailwatch.models.timeseries.sample import Mask

_LARGEST_LOG = 700.0


def swaps(case: Case, chosen: Mask) -> Swaps:
    model, people = case.model, case.applicants
    first = model.selection_design.matrix(people.rows)
    second = model.outcome_design.matrix(people.filled)
    terms = dict(zip(model.outcome_design.names, second.T, strict=True))
    for name, values in zip(model.selection_design.names, first.T, strict=True):
        terms.setdefault(name, values)
    terms.pop(INTERCEPT, None)
    granting, risk = first @ model.alpha, people.risk(model)

    def group(is_chosen: Mask, granted: bool) -> SwapGroup:
        own = is_chosen & (people.granted == granted)
        given, time = np.empty(0), None
        if own.any():
            given = conditional_pd(granting[own], risk[own], model.risk_rho, granted=granted)
            if people.times is not None:
                time = np.exp(min(float(np.median(second[own] @ model.beta)), _LARGEST_LOG))
        return SwapGroup(
            applicants=int(own.sum()),
            volume=float(people.size[own].sum()),
            mean_pd=mean(special.ndtr(risk[own])),
            mean_pd_given_decision=mean(given),
            median_time=time,
            defaults=int(people.defaulted[own].sum()) if granted else None,
            covariates={name: mean(values[own]) for name, values in terms.items()},
        )

    return Swaps(
        kept=group(chosen, True),
        dropped=group(~chosen, True),
        added=group(chosen, False),
        left_out=group(~chosen, False),
    )


def mean(values: Floats) -> float | None:
    return float(values.mean()) if len(values) else None
