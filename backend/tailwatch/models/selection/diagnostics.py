"""What is worked out at fitting, since the saved model holds no applications."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats
from tailwatch.models.hazard.accuracy import accuracy
from tailwatch.models.hazard.results import Estimate, Interval, LikelihoodRatioTest
from tailwatch.models.selection.findings import CRITICAL, findings
from tailwatch.models.selection.marginal_effects import Fitted, marginal_effects
from tailwatch.models.selection.results import (
    SelectionCurve,
    SelectionDiagnostics,
    SelectionEffects,
    SelectionProfilePoint,
)
from tailwatch.models.selection.sample import Sample
from tailwatch.models.selection.scoring import conditional_pd
from tailwatch.models.selection.search import Search, interval
from tailwatch.models.selection.spec import LARGEST_RHO
from tailwatch.models.timeseries.results import SIGNIFICANCE

_CURVE_POINTS = 20


def diagnose(
    sample: Sample,
    found: Search,
    fitted: Fitted,
    naive: Fitted,
    coefficients: Mapping[str, Estimate],
    horizon: float | None,
) -> SelectionDiagnostics:
    first, second, seen = sample.selection, sample.outcome, sample.applications
    one, two = slice(len(first.upper)), slice(len(first.upper), len(naive.estimates))
    granting = first.matrix @ fitted.estimates[one]
    # With these signs and this matrix, Φ of the index is the PD in both models.
    sign, matrix = (1, second.matrix) if horizon is None else (-1, second.matrix.copy())
    risk, naive_risk = fitted.part(two, sign), naive.part(two, sign)
    own, risk_rho = granting[seen.granted], sign * found.best.rho
    default_accuracy = curve = None
    if horizon is None:
        pd = conditional_pd(own, matrix @ risk.estimates, risk_rho, granted=True)
        default_accuracy = accuracy(pd, seen.defaulted.astype(float), np.ones(len(pd)))
    else:
        matrix[:, -1] = -np.log(horizon)
        curve = _curve(sample, own, risk.estimates, naive_risk.estimates, risk_rho)
    lower, upper = interval(found.profile, CRITICAL**2 / 2)
    converged = fitted.covariance is not None
    return SelectionDiagnostics(
        granted=len(seen.defaulted),
        defaults=int(seen.defaulted.sum()),
        excluded=tuple(name for name in first.design.inputs if name not in second.design.inputs),
        rho_test=_test(sample, found, converged),
        rho_interval=Interval(
            level=1 - SIGNIFICANCE,
            lower=lower if lower > 1e-9 - LARGEST_RHO else None,
            upper=upper if upper < LARGEST_RHO - 1e-9 else None,
        ),
        profile=[
            SelectionProfilePoint(
                rho=each.rho, log_likelihood=each.value + sample.offset, is_peak=each in found.peaks
            )
            for each in found.profile
        ],
        marginal_effects=SelectionEffects(
            granting=marginal_effects(first.design, first.matrix, fitted.part(one)),
            pd=marginal_effects(second.design, matrix, risk),
            naive_pd=marginal_effects(second.design, matrix, naive_risk),
        ),
        findings=findings(first.design, second.design, coefficients, sign) if converged else [],
        granting_accuracy=accuracy(
            special.ndtr(granting), seen.granted.astype(float), np.ones(len(granting))
        ),
        default_accuracy=default_accuracy,
        curve=curve,
    )


def _test(sample: Sample, found: Search, converged: bool) -> LikelihoodRatioTest:
    """Against the best ρ, also where another is held."""
    apart = sample.selection.alone.at.value + sample.outcome.alone.at.value
    statistic = max(2 * (max(each.value for each in found.peaks or found.profile) - apart), 0.0)
    return LikelihoodRatioTest(
        null="ρ = 0: the granted loans can be analysed by themselves",
        statistic=statistic,
        degrees_of_freedom=1,
        on_boundary=False,
        p_value=special.chdtrc(1, statistic) if converged else None,
        invalid_because=None if converged else "the fit did not converge",
    )


def _curve(
    sample: Sample, granting: Floats, risk: Floats, naive: Floats, risk_rho: float
) -> SelectionCurve:
    times, defaulted = sample.applications.times, sample.applications.defaulted
    assert times is not None
    ends, failures = np.unique(times[defaulted], return_counts=True)
    at_risk = len(times) - np.searchsorted(np.sort(times), ends)
    shares = np.append(0.0, 1 - np.cumprod(1 - failures / at_risk))
    # Beyond this, so few loans are left that the observed curve is mostly noise.
    grid = np.quantile(times, 0.99) * np.arange(1, _CURVE_POINTS + 1) / _CURVE_POINTS
    joint, apart = (sample.outcome.matrix[:, :-1] @ each[:-1] for each in (risk, naive))
    return SelectionCurve(
        times=grid.tolist(),
        observed=shares[np.searchsorted(ends, grid, side="right")].tolist(),
        fitted=[
            conditional_pd(granting, joint - risk[-1] * each, risk_rho, granted=True).mean()
            for each in np.log(grid)
        ],
        naive=[special.ndtr(apart - naive[-1] * each).mean() for each in np.log(grid)],
    )
