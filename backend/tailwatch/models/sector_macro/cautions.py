"""What an analyst should know before she relies on a sector's equation."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from tailwatch.models.sector_macro.equation import FittedSector
from tailwatch.models.sector_macro.model import SectorEquation
from tailwatch.models.sector_macro.spec import SectorMacroSpec, Sign
from tailwatch.models.timeseries.regression import NEAR_UNIT_ROOT, influential, is_short
from tailwatch.models.timeseries.results import SIGNIFICANCE, Caution
from tailwatch.series.periods import format_periods

MOST_SAMPLING_SHARE = 0.25


def has_sign(value: float, sign: Sign | None) -> bool:
    return sign is None or (value > 0 if sign == "positive" else value < 0)


def cautions(
    spec: SectorMacroSpec, fitted: FittedSector, equation: SectorEquation
) -> Iterator[Caution]:
    name = fitted.sector.name
    yield from fitted.rates.warnings
    for code, message in _faults(spec, fitted, equation):
        yield Caution(code=code, message=f'"{name}": {message}', subject=name)
    yield from _influence(fitted)


def _faults(
    spec: SectorMacroSpec, fitted: FittedSector, equation: SectorEquation
) -> Iterator[tuple[str, str]]:
    noun, terms = fitted.rates.logit.frequency.noun, len(fitted.regression.terms)
    for regressor in spec.regressors_of(fitted.sector):
        total = equation.marginal_effects[regressor.variable].coefficient
        if not has_sign(total, regressor.sign):
            yield (
                "wrong_sign",
                f'a higher "{regressor.variable}" {"raises" if total > 0 else "lowers"} the rate '
                f"(coefficient {total:.3g}), but you expected a {regressor.sign} sign. A stress "
                "on it will work the wrong way.",
            )
    critical = special.stdtrit(fitted.regression.spare, 1 - SIGNIFICANCE / 2)
    effects = equation.marginal_effects.values()
    if not any(abs(each.coefficient) > critical * each.coefficient_se for each in effects):
        yield (
            "weak_macro_link",
            "no macro variable has a clear effect on the rate, so how it answers a scenario is "
            "largely chance.",
        )
    if equation.persistence >= 1:
        yield (
            "unstable",
            f"the own lags are unstable (root {equation.persistence:.3f}): a shock never fades, "
            "and long paths run away.",
        )
    elif equation.persistence >= NEAR_UNIT_ROOT:
        yield (
            "near_unit_root",
            f"the own lags are barely stable (root {equation.persistence:.3f}), so long paths and "
            "long-run effects are unreliable.",
        )
    if is_short(equation.observations, terms):
        yield (
            "short_sample",
            f"there are only {equation.observations} {noun}s for {terms} coefficients. The fans "
            "leave out the error in those, and so are too narrow.",
        )
    if (test := equation.residuals.normality) and test.p_value < SIGNIFICANCE:
        yield (
            "not_normal",
            f"the residuals are not normal ({test.verdict}). The draws are, and may "
            "understate extreme rates.",
        )
    if (test := equation.serial_correlation) and test.p_value < SIGNIFICANCE:
        yield (
            "serial_correlation",
            f"the residuals are serially correlated ({test.verdict}), so standard errors "
            "and fans may be off. Try another own lag.",
        )
    if fitted.rates.sampling_variance is not None:
        chance = fitted.rates.sampling_variance.at(fitted.ordinals).mean()
        if (share := min(chance / fitted.regression.variance, 1.0)) > MOST_SAMPLING_SHARE:
            yield (
                "few_defaults",
                f"there are so few defaults that chance in the counts makes up about {share:.0%} "
                "of the residual variance. That overstates the rate's spread and can weaken its "
                "link to the economy. Consider merging it with a similar sector.",
            )


def _influence(fitted: FittedSector) -> Iterator[Caution]:
    rows, without = influential(fitted.outcome, fitted.design, fitted.regression)
    if not rows:
        return
    name, estimates = fitted.sector.name, fitted.regression.estimates
    periods = format_periods(fitted.rates.logit.frequency, fitted.ordinals[rows])
    moved = np.abs(without - estimates) * fitted.design.std(axis=0)
    term = int(moved.argmax())
    yield Caution(
        code="influential_periods",
        message=f'"{name}": the fit is ruled by {", ".join(periods)}. The coefficient of '
        f'"{fitted.regression.terms[term]}" is {estimates[term]:.3g}, and would be '
        f"{without[term]:.3g} otherwise. Consider leaving out what is not typical of a downturn.",
        subject=name,
        periods=periods,
    )
