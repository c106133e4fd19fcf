"""The maximum of the likelihood for one form of the effects."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from tailwatch.engine.arrays import Floats, Ints, sum_by
from tailwatch.engine.links import Link
from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard.identification import refuse_separation
from tailwatch.models.hazard.likelihood import Likelihood
from tailwatch.models.hazard.links import OWN_VARIANCE, index_of, log_probability
from tailwatch.models.hazard.newton import Evaluation, Peak, maximise
from tailwatch.models.hazard.results import LikelihoodRatioTest
from tailwatch.models.hazard.sample import Sample
from tailwatch.models.hazard.spec import VarianceForm
from tailwatch.models.timeseries.variables import quoted

NODES = (25, 51, 101, 201)
FEWEST_PERIODS, FEWEST_PERIODS_TO_PERSIST = 3, 8
_QUADRATURE_ERROR, _NIL_SIGMA_IN_ERRORS = 1e-3, 1e-3
Progress = Callable[[float], None]


@dataclass(frozen=True, eq=False)
class Optimum:
    likelihood: Likelihood
    peak: Peak
    log_likelihood: float

    @property
    def sigma(self) -> Floats:
        """Of each segment."""
        spread = self.peak.theta[self.likelihood.coefficients :][: self.likelihood.sigmas]
        return np.append(spread, 0.0)[self.likelihood.sigma_of_segment]


def without_effects(sample: Sample, link: Link, tick: Callable[[], None]) -> Optimum:
    loans, none = sample.loans, np.full(len(sample.segments), -1)
    likelihood = Likelihood(link, sample.outcomes, len(sample.periods), none)
    # The columns are orthonormal, so their means are the nearest thing to a constant index.
    rows = sum(len(each.count) for each in sample.outcomes)
    means = np.sum([each.matrix.sum(axis=0) for each in sample.outcomes], axis=0) / rows
    start = means * index_of(link, loans.defaults.sum() / loans.trials.sum())
    peak = _climb(likelihood.without_effects, start, tick)
    refuse_separation(sample.outcomes, peak, sample.upper, sample.terms)
    grouped = loans.trials > 1
    trials, defaults = loans.trials[grouped], loans.defaults[grouped]
    ways = -np.log1p(trials) - special.betaln(trials - defaults + 1, defaults + 1)
    return Optimum(likelihood, peak, peak.at.value + float(ways.sum()))


def with_effects(
    sample: Sample, plain: Optimum, form: VarianceForm, tick: Callable[[], None]
) -> Optimum:
    likelihood = replace(plain.likelihood, sigma_of_segment=_sigma_of_segment(sample, form))
    sigma = np.full(likelihood.sigmas, _first_sigma(sample, plain))
    return _refine(likelihood, np.concatenate([plain.peak.theta, sigma]), plain, tick)


def _first_sigma(sample: Sample, plain: Optimum) -> float:
    """A moment estimate from the cells' scores, kept away from zero, where σ has no gradient."""
    link, cells = plain.likelihood.link, len(sample.segments) * len(sample.periods)
    score, information = np.zeros((2, cells))
    for each in sample.outcomes:
        _, slope, bend = log_probability(link, each.defaulted, each.index(plain.peak.theta))
        score += sum_by(each.cell, each.count * slope, cells)
        information -= sum_by(each.cell, each.count * bend, cells)
    excess = (score**2 - information).sum() / (information**2).sum()
    return float(np.sqrt(np.log1p(np.clip(excess, 0.03 * OWN_VARIANCE[link], 20))))


def with_persistence(sample: Sample, independent: Optimum, tick: Callable[[], None]) -> Optimum:
    periods = int(sample.by_cell(sample.loans.trials).any(axis=0).sum())
    if periods < FEWEST_PERIODS_TO_PERSIST:
        cause = f"Persistence needs {FEWEST_PERIODS_TO_PERSIST} periods, and there are {periods}."
    elif not independent.sigma.any():
        cause = "Every variance is estimated at zero, so there are no effects that could persist."
    else:
        likelihood = replace(independent.likelihood, persistent=True)
        # A σ of exactly zero has no gradient, so it could never leave that point.
        start = np.append(independent.peak.theta, 0.0)
        spread = start[likelihood.coefficients : -1]
        spread[spread == 0] = 0.1
        return _refine(likelihood, start, independent, tick)
    raise InputError(
        Problem(cause=cause, code="no_persistence", option="persistence", choices=("none",))
    )


def _sigma_of_segment(sample: Sample, form: VarianceForm) -> Ints:
    seen = (sample.by_cell(sample.loans.trials) > 0).sum(axis=1)
    has_defaults = sample.by_cell(sample.loans.defaults).any(axis=1)
    needs = f"A variance is told from how default rates move, which needs {FEWEST_PERIODS} periods"
    choices: tuple[str, ...]
    if seen.sum() < FEWEST_PERIODS:
        cause, choices = f"{needs} or more, and there are {seen.sum()}.", ("none",)
    elif form == "common":
        return np.zeros(len(seen), dtype=np.int64)
    elif (short := has_defaults & (seen < FEWEST_PERIODS)).any():
        names = quoted(sample.segments[at] for at in np.flatnonzero(short))
        cause, choices = f"{needs} or more, and there are fewer for {names}.", ("common", "none")
    else:
        return np.where(has_defaults, np.cumsum(has_defaults) - 1, -1)
    raise InputError(
        Problem(cause=cause, code="too_few_periods", option="variance", choices=choices)
    )


def _refine(
    likelihood: Likelihood, start: Floats, simpler: Optimum, tick: Callable[[], None]
) -> Optimum:
    """Fits with more and more nodes, until twice as many no longer change the answer."""
    for nodes in NODES[:-1]:
        likelihood = replace(likelihood, nodes=nodes)
        peak = _tidy(likelihood, _climb(likelihood, start, tick))
        finer = replace(likelihood, nodes=2 * nodes + 1)(peak.theta)
        if finer is not None and abs(finer.value - peak.at.value) < _QUADRATURE_ERROR:
            break
        start = np.where(peak.theta == 0, start, peak.theta)
    else:
        peak = replace(peak, converged=False)
    if peak.at.value < simpler.peak.at.value - 10 * _QUADRATURE_ERROR:
        peak = replace(peak, converged=False)  # Only a local peak can lie below a nested model's.
    constant = simpler.log_likelihood - simpler.peak.at.value
    return Optimum(likelihood, peak, peak.at.value + constant)


def _tidy(likelihood: Likelihood, peak: Peak) -> Peak:
    """The same peak with no σ negative, and with one that has all but vanished at zero."""
    theta = peak.theta.copy()
    spread = slice(likelihood.coefficients, likelihood.coefficients + likelihood.sigmas)
    theta[spread] = np.abs(theta[spread])
    if peak.converged:
        errors = np.sqrt(-np.diag(np.linalg.inv(peak.at.hessian)))[spread]
        theta[spread] *= theta[spread] > _NIL_SIGMA_IN_ERRORS * np.minimum(errors, 10)
    at = None if (theta == peak.theta).all() else likelihood(theta)
    if at is None:
        return peak
    converged = peak.converged and bool(np.linalg.eigvalsh(at.hessian)[-1] < 0)
    return replace(peak, theta=theta, at=at, converged=converged)


def _climb(
    objective: Callable[[Floats], Evaluation | None], start: Floats, tick: Callable[[], None]
) -> Peak:
    def watched(theta: Floats) -> Evaluation | None:
        tick()
        with np.errstate(over="ignore", invalid="ignore"):  # A trial step may go far astray.
            return objective(theta)

    peak = maximise(watched, start)
    if peak is None:
        raise InputError("The likelihood cannot be evaluated. Clip the covariates' extreme values.")
    return peak


def ratio_test(null: str, small: Optimum, large: Optimum, on_boundary: bool) -> LikelihoodRatioTest:
    """On the boundary, each variance is estimated at zero in half of the samples."""
    degrees = len(large.peak.theta) - len(small.peak.theta)
    statistic = max(2 * (large.log_likelihood - small.log_likelihood), 0.0)
    reason, p_value = None, None
    if not (small.peak.converged and large.peak.converged):
        reason = "One of the two fits did not converge."
    elif degrees < 1 or (small.sigma[large.likelihood.sigma_of_segment < 0] > 0).any():
        reason = "A segment with no defaults has no variance of its own: the models are not nested."
    elif on_boundary:
        free = np.arange(1, degrees + 1)
        mixture = special.binom(degrees, free) / 2.0**degrees @ special.chdtrc(free, statistic)
        p_value = float(mixture) if large.sigma.any() else 1.0
    else:
        p_value = float(special.chdtrc(degrees, statistic))
    return LikelihoodRatioTest(
        null=null,
        statistic=statistic,
        degrees_of_freedom=degrees,
        on_boundary=on_boundary,
        p_value=p_value,
        invalid_because=reason,
    )


def ticker(progress: Progress | None, start: float, end: float) -> Callable[[], None]:
    """Progress through steps whose number is not known. It also lets a caller cancel."""
    done = start

    def tick() -> None:
        nonlocal done
        done += (end - done) / 8
        if progress:
            progress(done)

    return tick
