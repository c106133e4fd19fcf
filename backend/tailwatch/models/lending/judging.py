"""The figures of the actual book and of books that a rule chooses."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.engine.measures import Estimate, Sample
from tailwatch.engine.run import Progress
from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard.industry_results import Simulated
from tailwatch.models.lending.applicants import Applicants, Case
from tailwatch.models.lending.losses import Side, draw_losses
from tailwatch.models.lending.results import (
    Estimated,
    LendingBook,
    LendingGain,
    LendingSizes,
    LendingTail,
)
from tailwatch.models.lending.spec import LendingRisk
from tailwatch.models.lending.uncertain_pds import error_count, granted_pds, policy_pds
from tailwatch.models.selection import SelectionModel
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.sample import Mask

UNSEEN = (
    "The outcomes of rejected applicants are never seen. Their PDs, and so any gain from granting "
    "them, rest on the model: on its normal law and on ρ."
)
_FEWEST_DEFAULTS = 0.01
_MOST_DRIFT = 1.25
"""How far estimation risk may move a mean loss before the coefficients' normal law is doubted."""


class Judge:
    """A model's view of some applicants."""

    def __init__(self, model: SelectionModel, applicants: Applicants) -> None:
        self.applicants, self._errors = applicants, error_count(model)
        self.policy = policy_pds(model, applicants)
        self.actual = granted_pds(model, applicants.take(applicants.granted))

    def expected(self, chosen: Mask | None) -> tuple[float, Floats]:
        """The expected loss of the chosen, or of the actual book, and how the errors move it."""
        loss, granted = self.applicants.loss, self.applicants.granted
        pds, loss = (self.actual, loss[granted]) if chosen is None else (self.policy, loss * chosen)
        return float(loss @ pds.pd), pds.slopes(loss, self._errors)

    def book(
        self, chosen: Mask | None, cutoff: float | None, sample: Sample, levels: Sequence[float]
    ) -> LendingBook:
        people, (expected, slopes) = self.applicants, self.expected(chosen)
        held = people.granted if chosen is None else chosen
        lending = float(people.size[held].sum())
        return LendingBook(
            cutoff=cutoff,
            loans=int(held.sum()),
            lending=lending,
            rejected_loans=int((held & ~people.granted).sum()),
            imputed_lending=float(people.size[held & people.imputed].sum()),
            expected_loss=_estimated(expected, slopes),
            loss_rate=_estimated(expected / lending, slopes / lending),
            mean_loss=sample.mean.value,
            tails=[tail(at, sample.tail(at).var, sample.tail(at).es) for at in levels],
        )


def gain_of(*parts: tuple[Judge, Mask]) -> LendingGain:
    """Of choosing these applicants. Several parts must come from independent fits."""

    def total(found: list[tuple[float, Floats]]) -> tuple[float, Floats]:
        values, slopes = zip(*found, strict=True)
        return sum(values), np.concatenate(slopes) if all(map(len, slopes)) else np.empty(0)

    actual, own = total([judge.expected(None) for judge, _ in parts])
    efficient, other = total([judge.expected(chosen) for judge, chosen in parts])
    ratio = efficient / actual
    return LendingGain(
        actual=actual,
        efficient=efficient,
        gain=_estimated(actual - efficient, own - other),
        share=_estimated(1 - ratio, (ratio * own - other) / actual),
    )


@dataclass(frozen=True, eq=False)
class Judged:
    judge: Judge
    efficient: Mask
    samples: list[Sample]
    """The actual book's, the efficient one's, and one for each cut-off."""
    books: list[LendingBook]
    is_reliable: bool


def judge_books(
    case: Case, cutoffs: Sequence[float], options: LendingRisk, progress: Progress
) -> Judged:
    people, judge = case.applicants, Judge(case.model, case.applicants)
    if judge.actual.pd.sum() < _FEWEST_DEFAULTS:
        cause = "The actual book expects next to no defaults by the horizon; choose a longer one."
        raise InputError(Problem(cause=cause, code="no_defaults", option="horizon"))
    efficient, pd, loss = people.efficient(case.model), judge.policy.pd, people.loss
    chosen = [efficient, *(pd <= each for each in cutoffs)]
    sides: list[Side] = [
        (judge.actual, loss[people.granted], [np.ones(people.granted.sum(), dtype=bool)]),
        (judge.policy, loss, chosen),
    ]
    samples, is_reliable = draw_losses(sides, options, progress)
    named = zip([None, *chosen], [None, pd[efficient].max(), *cutoffs], samples, strict=True)
    books = [judge.book(*each, options.levels) for each in named]
    return Judged(judge, efficient, samples, books, is_reliable)


def shared_fields(case: Case, judged: Judged, options: LendingRisk) -> dict[str, Any]:
    """Those of `LendingResult`."""
    model, people = case.model, case.applicants
    return {
        "spec": model.spec,
        "converged": model.converged,
        "rho": model.rho,
        "horizon": people.terms.horizon,
        "applicants": len(people.size),
        "sizes": LendingSizes(imputed=int(people.imputed.sum()), imputed_size=case.imputed_size),
        "draws": len(judged.samples[0].values),
        "actual": judged.books[0],
        "efficient": judged.books[1],
        "gain": gain_of((judged.judge, judged.efficient)),
        "notices": (UNSEEN, *_notices(case, options), *case.notices),
        "warnings": (*case.warnings, *_warnings(case, judged, options)),
    }


def tail(level: float, var: Estimate, es: Estimate) -> LendingTail:
    var_figure, es_figure = (Simulated(value=each.value, se=each.se) for each in (var, es))
    return LendingTail(level=level, var=var_figure, es=es_figure)


def _estimated(value: float, slopes: Floats) -> Estimated:
    return Estimated(value=value, se=float(np.linalg.norm(slopes)) if len(slopes) else None)


def _notices(case: Case, options: LendingRisk) -> list[str]:
    span = "for as long as the fitted loans were followed, which need not be a year"
    if horizon := case.applicants.terms.horizon:
        span = f"for default within a time of {horizon:,.6g} from granting"
    drawn = "draws each loan's default"
    if options.estimation_risk and case.model.converged:
        drawn += ", and one vector of coefficients that all loans share"
    cycle = "It has no systematic factor, so VaR leaves out the business cycle."
    if share := options.asset_correlation:
        cycle = f"A systematic factor with an asset correlation of {share:g} keeps each mean PD."
    return [
        f"PDs and losses are {span}.",
        "A rule is judged on the PD that is not conditional on the lender's decision, and the "
        "actual book on the PD that is.",
        f"The simulation {drawn}. {cycle}",
    ]


def _warnings(case: Case, judged: Judged, options: LendingRisk) -> list[Caution]:
    found = []
    if options.estimation_risk and not case.model.converged:
        message = "The fit has no covariance, so VaR here leaves out estimation risk."
        found.append(Caution(code="no_estimation_risk", message=message))
    if any(each.mean_loss > _MOST_DRIFT * each.expected_loss.value for each in judged.books[:2]):
        message = (
            f"Drawing the coefficients raises a book's mean loss by over {_MOST_DRIFT - 1:.0%}. "
            "They are so uncertain that VaR and the standard errors are rough. Use fewer terms."
        )
        found.append(Caution(code="rough_estimation_risk", message=message))
    if not judged.is_reliable:
        message = "Too few draws reached the highest level for its standard errors to be trusted."
        found.append(Caution(code="thin_tail", message=message))
    return found
