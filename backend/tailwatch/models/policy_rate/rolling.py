"""Each decision forecast by a rule that was fitted only on earlier ones."""

from collections.abc import Callable, Mapping
from typing import Literal

import numpy as np
from pydantic import Field

from tailwatch.errors import InputError
from tailwatch.models.formulas import learn_design, parse_formula
from tailwatch.models.policy_rate.decisions import Decisions, gather, naming_periods
from tailwatch.models.policy_rate.likelihood import Estimate, estimate, probabilities
from tailwatch.models.policy_rate.scores import PolicyRateForecasts, scored, usual_shares
from tailwatch.models.policy_rate.spec import PolicyRateSpec
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record
from tailwatch.series import Frequency, Series, parse_period
from tailwatch.series.steps.base import listed
from tailwatch.spec import Spec


class PolicyRateEvaluationSpec(Spec):
    first: str | None = None
    """The first decision to forecast. Left empty, the middle one."""
    window: int | None = Field(default=None, ge=10)
    """How many of the latest decisions each refit uses. Left empty, all earlier ones."""


class PolicyRateEvaluation(Record):
    format_version: Literal[1] = 1
    options: PolicyRateEvaluationSpec
    frequency: Frequency
    forecasts: PolicyRateForecasts
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


def evaluate(
    spec: PolicyRateSpec,
    series: Mapping[str, Series],
    options: PolicyRateEvaluationSpec,
    progress: Callable[[float], None] | None = None,
) -> PolicyRateEvaluation:
    decisions = gather(spec, series)
    found = roll(decisions, options, progress)
    return found.model_copy(update={"notices": (*decisions.notices, *found.notices)})


def roll(
    decisions: Decisions,
    options: PolicyRateEvaluationSpec,
    progress: Callable[[float], None] | None = None,
) -> PolicyRateEvaluation:
    spec, rows, frequency = decisions.spec, decisions.rows, decisions.rate.frequency
    cells, outcomes, offset = decisions.cells, decisions.outcomes, decisions.offset
    formula, ahead = parse_formula(spec.formula), np.arange(_first(decisions, options), len(rows))
    with naming_periods(frequency):
        design = learn_design(formula, rows)
        matrix = design.matrix(rows)
    found: Estimate | None = None
    rule, shares, faults = [], [], {}
    for done, at in enumerate(ahead.tolist()):
        past = slice(max(at - (options.window or at), 0), at)
        try:
            with naming_periods(frequency):
                if design.learnt:  # Means and bounds must not come from later periods either.
                    earlier = learn_design(formula, rows.take(np.arange(past.start, at)))
                    matrix = design.model_copy(update={"learnt": earlier.learnt}).matrix(rows)
            found = estimate(spec, design.names, matrix[past], cells[past], offset[past], found)
        except InputError as error:
            faults[at] = str(error)
        else:
            wanted = matrix[[at]] @ found.beta - offset[at]
            rule.append(probabilities(spec, wanted, found.sigma)[0])
            shares.append(usual_shares(outcomes[past], decisions.previous[past]))
        if progress:
            progress((done + 1) / len(ahead))
    if not rule:
        raise InputError(f"No refit on earlier decisions succeeded. {faults[ahead[-1]]}")
    failed = np.isin(ahead, list(faults))
    kept, periods = ahead[~failed], decisions.periods
    forecasts = scored(
        tuple(periods[at] for at in kept),
        outcomes[kept],
        decisions.previous[kept],
        np.array(rule),
        np.array(shares),
    )
    warnings = forecasts.naive_wins("Out of sample")
    if faults:
        message = (
            f"The refit failed for {listed(frequency, decisions.ordinals[ahead], failed)}, which "
            f"no forecaster is scored on out of sample. {next(iter(faults.values()))}"
        )
        warnings.append(Caution(code="refits_failed", message=message))
    notice = (
        "Out of sample the coefficients come from earlier decisions only. The formula was chosen "
        "later, and the series hold later revisions, both of which can flatter the rule."
    )
    return PolicyRateEvaluation(
        options=options,
        frequency=frequency,
        forecasts=forecasts,
        notices=(notice,),
        warnings=tuple(warnings),
    )


def _first(decisions: Decisions, options: PolicyRateEvaluationSpec) -> int:
    count, periods = len(decisions.rows), decisions.periods
    if options.first is None:
        return count // 2
    ordinal = parse_period(decisions.rate.frequency, options.first)
    first = int(np.searchsorted(decisions.ordinals, ordinal))
    if not 0 < first < count:
        raise InputError(
            f"The first decision to forecast must be after {periods[0]} and no later than "
            f"{periods[-1]}."
        )
    return first
