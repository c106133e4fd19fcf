"""The likelihood against SciPy's laws, adaptive quadrature and numerical derivatives."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from tailwatch.models.duration import curves
from tailwatch.models.duration.laws import law_of
from tailwatch.models.duration.likelihood import RUNNING, Spells, log_likelihood
from tailwatch.models.duration.risks import Risk, parameters, taken, with_parameters
from tailwatch.models.duration.spec import DISTRIBUTIONS

BREAKS = ((2.0, 5.0), (3.0,))
LOWER, UPPER = np.array([3, 2, 0, 1.5, 4, 0, 2.5]), np.array([3, 2, 6, 4, np.inf, 1, 30])


def some_risks(law, exits, seed=0, loans=7):
    rng, risks = np.random.default_rng(seed), []
    for breaks in BREAKS[:exits]:
        plain = law_of(law, breaks)
        matrix = np.column_stack([np.ones(loans), rng.normal(size=loans)])
        shape = rng.uniform(-0.8, 0.5, len(plain.shape))
        risks.append(Risk(plain.with_shape(shape), rng.uniform([1, -0.5], [2.5, 0.5]), matrix))
    return risks


def some_spells(exits):
    return Spells(LOWER, UPPER, np.where(np.isinf(UPPER), RUNNING, np.arange(7) % exits))


def textbook(law, risk, loan):
    """The density and the survival function."""
    index, sigma = risk.index[loan], risk.law.sigma
    if law == "piecewise":
        edges = np.array([0, *risk.law.breaks, np.inf])
        rates = np.exp(-index - np.append(0, risk.law.shape))

        def survival(t):
            return np.exp(-rates @ np.diff(np.minimum(edges, t)))

        return lambda t: rates[np.searchsorted(edges, t) - 1] * survival(t), survival
    family, shape = {
        "lognormal": (stats.lognorm, sigma),
        "loglogistic": (stats.fisk, 1 / sigma),
        "weibull": (stats.weibull_min, 1 / sigma),
    }[law]
    scale = np.exp(index)
    return lambda t: family._pdf(t / scale, shape) / scale, lambda t: family._sf(t / scale, shape)


def chance(law, risks, loan, lower, upper, exit):
    laws = [textbook(law, each, loan) for each in risks]
    if exit == RUNNING:
        return np.prod([survival(lower) for _, survival in laws])

    def density(t):
        return np.prod([pair[int(at != exit)](t) for at, pair in enumerate(laws)])

    if lower == upper:
        return density(lower)
    return integrate.quad(density, lower, upper, points=[2, 3, 5], epsabs=0, epsrel=1e-9)[0]


@pytest.mark.parametrize("exits", [1, 2])
@pytest.mark.parametrize("law", DISTRIBUTIONS)
def test_the_value_is_the_integral_of_the_density(law, exits):
    risks, spells = some_risks(law, exits), some_spells(exits)
    rows = enumerate(zip(spells.lower, spells.upper, spells.exit, strict=True))
    expected = sum(np.log(chance(law, risks, loan, *row)) for loan, row in rows)
    # Only two exits under a smooth law need quadrature.
    error = 1e-5 if exits == 2 and law != "piecewise" else 1e-8
    assert log_likelihood(risks, spells).value == pytest.approx(expected, abs=error)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("exits", [1, 2])
@pytest.mark.parametrize("law", DISTRIBUTIONS)
def test_the_derivatives_are_those_of_the_value(law, exits, seed):
    risks, spells = some_risks(law, exits, seed), some_spells(exits)
    theta, at = parameters(risks), log_likelihood(risks, spells)
    # The nodes move with the parameters, so the quadrature's own error shows.
    error = 1e-3 if exits == 2 and law != "piecewise" else 1e-6
    for number, step in enumerate(1e-5 * np.eye(len(theta))):
        up, down = (
            log_likelihood(with_parameters(risks, theta + e), spells) for e in (step, -step)
        )
        assert at.gradient[number] == pytest.approx((up.value - down.value) / 2e-5, abs=error)
        assert at.hessian[number] == pytest.approx((up.gradient - down.gradient) / 2e-5, abs=error)


@pytest.mark.parametrize(
    ("law", "z", "log_tail"),
    [
        ("lognormal", -60, special.log_ndtr(-60)),
        ("lognormal", 60, special.log_ndtr(-60)),
        ("loglogistic", -900, -900),
        ("loglogistic", 900, -900),
        ("weibull", -900, -900),
        ("weibull", 20, -np.exp(20)),
    ],
)
def test_an_interval_far_in_a_tail_keeps_its_digits(law, z, log_tail):
    """The interval holds all but e^-50 of the tail, whose probability underflows."""
    risk = Risk(law_of(law).with_shape(np.log([0.1])), np.zeros(1), np.ones((1, 1)))
    lower, upper = np.exp(0.1 * np.sort([[z], [z + 50 * np.sign(z)]], axis=0))
    found = log_likelihood([risk], Spells(lower, upper, np.zeros(1, int)))
    assert found.value == pytest.approx(log_tail, rel=1e-10)
    assert np.sign(found.gradient[0]) == np.sign(z)


@pytest.mark.parametrize("law", DISTRIBUTIONS)
def test_cumulative_incidence_is_the_integral_and_not_one_minus_survival(law):
    risks, times = taken(some_risks(law, 2, seed=5), slice(1)), np.array([0.5, 4, 40])
    found = curves.incidence(risks, times)[:, 0]
    expected = [[chance(law, risks, 0, 0, time, exit) for time in times] for exit in (0, 1)]
    # The grid's error is of second order in its step.
    assert found == pytest.approx(np.array(expected), abs=2e-4)
    assert found[0, -1] < 1 - textbook(law, risks[0], 0)[1](40) - 0.05
    median = curves.percentiles(risks, np.array([0.5]))[0]
    assert curves.incidence(risks, median).sum() == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("law", "sigma", "mean"),
    [
        ("lognormal", 1.95, np.exp(1.95**2 / 2)),
        ("weibull", 2.0, special.gamma(3)),
        ("loglogistic", 0.9, 0.9 * np.pi / np.sin(0.9 * np.pi)),
        ("loglogistic", 1.0, None),
    ],
)
def test_the_mean_is_its_closed_form(law, sigma, mean):
    risk = Risk(law_of(law).with_shape(np.log([sigma])), np.zeros(1), np.ones((1, 1)))
    assert curves.mean_time([risk]) == (mean and pytest.approx(mean, rel=1e-4))
