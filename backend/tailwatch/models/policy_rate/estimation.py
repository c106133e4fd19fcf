"""From series to a fitted rule."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from tailwatch.errors import InputError
from tailwatch.models.formulas import learn_design, parse_formula
from tailwatch.models.policy_rate import likelihood
from tailwatch.models.policy_rate.cautions import cautions
from tailwatch.models.policy_rate.decisions import gather, naming_periods
from tailwatch.models.policy_rate.effects import marginal_effects
from tailwatch.models.policy_rate.model import PolicyRateCoefficient, PolicyRateModel
from tailwatch.models.policy_rate.outlook import watched
from tailwatch.models.policy_rate.rolling import PolicyRateEvaluationSpec, roll
from tailwatch.models.policy_rate.scores import scored, usual_shares
from tailwatch.models.policy_rate.spec import SIGMA, PolicyRateSpec
from tailwatch.models.timeseries.results import Caution
from tailwatch.series import Series, StoredSeries


def fit(spec: PolicyRateSpec, series: Mapping[str, Series]) -> PolicyRateModel:
    decisions = gather(spec, series)
    cells, outcomes, offset = decisions.cells, decisions.outcomes, decisions.offset
    with naming_periods(decisions.rate.frequency):
        design = learn_design(parse_formula(spec.formula), decisions.rows)
        names, matrix = design.names, design.matrix(decisions.rows)
    found = likelihood.estimate(spec, names, matrix, cells, offset)
    wanted = matrix @ found.beta - offset
    residuals = likelihood.mean_within(
        *((edge - wanted) / found.sigma for edge in likelihood.bounds(spec.edges, cells))
    )
    in_sample = scored(
        decisions.periods,
        outcomes,
        decisions.previous,
        likelihood.probabilities(spec, wanted, found.sigma),
        np.broadcast_to(usual_shares(outcomes, decisions.previous), (len(cells), 4, 3)),
    )
    notices = list(decisions.notices)
    warnings = [*cautions(decisions, residuals, len(names)), *in_sample.naive_wins("In sample")]
    try:
        rolled = roll(decisions, PolicyRateEvaluationSpec())
    except InputError as error:
        rolled, message = None, f"The rule is untested out of sample. {error}"
        warnings.append(Caution(code="untested", message=message))
    if rolled:
        notices += rolled.notices
        warnings += rolled.warnings
    return PolicyRateModel(
        observations=len(cells),
        log_likelihood=found.log_likelihood,
        coefficients=_coefficients(names, found),
        covariance=found.covariance.tolist(),
        spec=spec,
        design=design,
        rate=StoredSeries.of(decisions.rate),
        regressors={each.name: watched(each, decisions) for each in spec.regressors},
        changes=decisions.change.tolist(),
        frictionless=(decisions.last_rate + wanted).tolist(),
        frictionless_given_cell=(decisions.last_rate + wanted + found.sigma * residuals).tolist(),
        effects_at_means=marginal_effects(
            spec, names, found, matrix.mean(axis=0, keepdims=True), offset.mean(keepdims=True)
        ),
        average_effects=marginal_effects(spec, names, found, matrix, offset),
        in_sample=in_sample,
        out_of_sample=rolled.forecasts if rolled else None,
        notices=tuple(notices),
        warnings=tuple(warnings),
    )


def _coefficients(
    names: tuple[str, ...], found: likelihood.Estimate
) -> dict[str, PolicyRateCoefficient]:
    *errors, of_sigma = np.sqrt(np.diag(found.covariance))
    return {
        name: PolicyRateCoefficient(estimate=each, se=se, p_value=2 * special.ndtr(-abs(each) / se))
        for name, each, se in zip(names, found.beta, errors, strict=True)
    } | {SIGMA: PolicyRateCoefficient(estimate=found.sigma, se=of_sigma, p_value=None)}
