"""The efficient rule, judged on applicants that it was not fitted to.

A fit picks those whose risk it happens to understate, and then flatters them whether it has seen
them or not. So the fit that chooses is never the fit that judges.
"""

import math

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.engine.run import Progress
from tailwatch.errors import InputError
from tailwatch.models.lending.applicants import Applicants, Case, fit
from tailwatch.models.lending.judging import Judge, gain_of
from tailwatch.models.lending.results import HeldOutJudgement, SeenOutcomes
from tailwatch.models.lending.swaps import mean
from tailwatch.models.selection import SelectionModel
from tailwatch.models.selection.scoring import conditional_pd
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.sample import Mask

_DOUBTS = {"not_converged": "did not converge", "rho_at_bound": "has ρ at a bound"}


def held_out(case: Case, seed: int, progress: Progress) -> HeldOutJudgement | None:
    people, first = case.applicants, split(case.applicants, seed)
    halves, fits = (first, ~first), []
    try:
        for half in halves:
            fits.append(fit(case.model.spec, people.take(half).history))
            progress(0.4 * len(fits))
    except InputError as error:
        message = (
            f"Half of the applicants cannot be fitted, so none is held out. {error.problems[0]}"
        )
        case.warnings.append(Caution(code="no_held_out", message=message))
        return None
    for code, doubt in _DOUBTS.items():
        if any(each.code == code for model in fits for each in model.warnings):
            message = f"The fit to one half {doubt}, so the held-out gain is not to be relied on."
            case.warnings.append(Caution(code=f"held_out_{code}", message=message))

    known = people.known_to(fits[0]) & people.known_to(fits[1])
    if not known.all():
        case.notices.append(
            f"{(~known).sum():,} applicants have a category that one half's fit lacks, and are "
            "left out of the held-out figures."
        )
    chosen, predicted, parts = np.zeros(len(first), dtype=bool), np.zeros(len(first)), []
    for half, judge, chooser in zip(halves, fits, reversed(fits), strict=True):
        own = half & known
        unseen = people.take(own)
        chosen[own], predicted[own] = unseen.efficient(chooser), _if_granted(chooser, unseen)
        parts.append((Judge(judge, unseen), chosen[own]))
    loans = people.granted & known
    return HeldOutJudgement(
        gain=gain_of(*parts),
        rhos=[each.rho for each in fits],
        kept=_seen(people, loans & chosen, predicted),
        dropped=_seen(people, loans & ~chosen, predicted),
    )


def split(people: Applicants, seed: int) -> Mask:
    """Each half gets half of the rejected, of the sound loans and of the defaults."""
    lots = np.random.default_rng(seed).permutation(len(people.granted))
    first = np.zeros(len(lots), dtype=bool)
    first[np.lexsort((lots, people.defaulted, people.granted))[::2]] = True
    return first


def _if_granted(model: SelectionModel, people: Applicants) -> Floats:
    granting = model.selection_design.matrix(people.rows) @ model.alpha
    return conditional_pd(granting, people.risk(model), model.risk_rho, granted=True)


def _seen(people: Applicants, loans: Mask, predicted: Floats) -> SeenOutcomes:
    failed, horizon = people.defaulted[loans], people.terms.horizon or 1.0
    times = np.ones(len(failed)) if people.times is None else people.times[loans]
    rate, se = default_rate(times, failed, horizon)
    return SeenOutcomes(
        loans=len(failed),
        volume=float(people.size[loans].sum()),
        defaults=int((failed & (times <= horizon)).sum()),
        default_rate=rate,
        default_rate_se=se,
        predicted_rate=mean(predicted[loans]),
    )


def default_rate(times: Floats, failed: Mask, horizon: float) -> tuple[float | None, float | None]:
    """Kaplan and Meier's, with Greenwood's error. With equal times these are the binomial ones."""
    moments, defaults = np.unique(times[failed & (times <= horizon)], return_counts=True)
    at_risk = len(times) - np.searchsorted(np.sort(times), moments).astype(np.float64)
    sound = float(np.prod(1 - defaults / at_risk))
    if sound == 0:
        return 1.0, 0.0
    if not (times >= horizon).any():
        return None, None
    return 1 - sound, sound * math.sqrt((defaults / (at_risk * (at_risk - defaults))).sum())
