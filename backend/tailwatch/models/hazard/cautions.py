"""What a reader of a fitted hazard model should be warned of."""

from collections.abc import Iterator

import numpy as np

from tailwatch.models.hazard.model import HazardModel, variance_name
from tailwatch.models.hazard.results import Diagnostics
from tailwatch.models.timeseries.results import Caution

FEW_PERIODS, DEFAULTS_PER_COEFFICIENT = 15, 10
_ONE_PER_CENT = 2.326
NOT_CONVERGED = Caution(
    code="not_converged",
    message="The fit did not converge, so its estimates are not to be relied on and have no "
    "standard errors. Try fewer terms, a common variance, or no persistence.",
)


def cautions(model: HazardModel, found: Diagnostics) -> Iterator[Caution]:
    if not model.converged:
        yield NOT_CONVERGED
        if abs(model.persistence) > 0.98:
            yield Caution(
                code="persistence_at_limit",
                message="The effects drift like a random walk, so their long-run variance cannot "
                "be estimated. Add macro terms that explain the drift, or use longer periods.",
            )
    periods = int(np.count_nonzero(found.rates.at_risk))
    if periods < FEW_PERIODS and (model.variances or model.spec.period_terms):
        yield Caution(
            code="few_periods",
            message=f"There are only {periods} periods. Variances and macro terms are learnt from "
            "periods, however many loans there are: so few tend to give variances that are too "
            "low and intervals that are too narrow, and may hold no downturn.",
        )
    if found.in_sample.defaults < DEFAULTS_PER_COEFFICIENT * len(model.terms):
        yield Caution(
            code="few_defaults",
            message=f"There are only {found.in_sample.defaults:,} defaults for {len(model.terms)} "
            "coefficients, so the estimates may be exaggerated.",
        )
    for name, segment in found.segments.items():
        if not any(segment.rates.defaults):
            held = variance_name(name) in model.variances
            yield Caution(
                code="no_defaults",
                subject=name,
                message=f'Segment "{name}" has no defaults in {sum(segment.rates.at_risk):,} '
                "loan-periods, so its PDs rest on the other segments."
                + held
                * (
                    " Its variance cannot be estimated and is held at zero, which understates its "
                    "tail. Join it to another segment, or use a common variance."
                ),
            )
    if model.converged:
        yield from _variances(model)
        yield from _dependence(model, found)


def _variances(model: HazardModel) -> Iterator[Caution]:
    for name, each in model.variances.items():
        if each.interval is None:
            continue
        upper = each.interval.upper
        if each.variance == 0:
            yield Caution(
                code="variance_at_zero",
                subject=name,
                message=f"{name} is estimated at zero: defaults vary no more between periods than "
                "chance and the covariates explain. That does not show that there are no shocks"
                + (f": the data allows up to {upper:.3g}." if upper else "."),
            )
        if upper is None or each.interval.lower is None:
            yield Caution(
                code="variance_unbounded",
                subject=name,
                message=f"No limit to {name} could be found: the data says too little about it.",
            )


def _dependence(model: HazardModel, found: Diagnostics) -> Iterator[Caution]:
    """Each is a mean of correlations, against its standard error under independence."""
    periods = np.count_nonzero(found.rates.at_risk)
    if found.cross_correlation:
        matrix = np.array(found.cross_correlation.matrix)
        pairs = matrix[np.triu_indices(len(matrix), 1)]
        if pairs.mean() * np.sqrt(len(pairs) * (periods - 1)) > _ONE_PER_CENT:
            yield Caution(
                code="correlated_segments",
                message=f"The segments' effects move together (mean correlation {pairs.mean():.2f})"
                ", but the fit takes them as independent. That understates the tail, and the "
                "standard errors of the intercept and of macro terms.",
            )
    first = [lag for e in found.segments.values() if (lag := e.autocorrelation[0]) is not None]
    is_marked = first and np.mean(first) * np.sqrt(len(first) * periods) > _ONE_PER_CENT
    if is_marked and not model.persistence:
        yield Caution(
            code="persistent_effects",
            message=f"The effects persist (mean autocorrelation {np.mean(first):.2f}), but the fit "
            "takes periods as independent. That understates risk over several periods. Set "
            'persistence to "ar1".',
        )
