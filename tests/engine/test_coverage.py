"""Stated 95% intervals must cover the truth about 95% of the time, on easy and awkward books.

Over 200 seeds a true coverage of 94% (1.96 errors from 32 blocks) falls below 88% about once in
2,000 trials. The errors must not be padded either, so they are also held to the scatter.
"""

import numpy as np
import pytest
from scipy import signal, stats

from tailwatch.engine import run
from tailwatch.engine.measures import Sample
from tailwatch.engine.simulator import Ensemble, Simulator
from tailwatch.models.factor.spec import FactorModel
from tests import laws
from tests.books import portfolio

SEEDS = 200
LEVEL = 0.999


def fine_book():
    return (
        portfolio(exposure=1, pd=0.01, count=np.inf),
        {"asset_correlation": 0.2},
        laws.vasicek(0.01, 0.2, LEVEL),
    )


def book_of(losses, pds, rho):
    truth = laws.measures(laws.convolved(losses, pds, rho), LEVEL)
    return portfolio(exposure=losses, pd=pds), {"asset_correlation": rho}, truth


def uneven_loans():
    rng = np.random.default_rng(1)
    return book_of(rng.integers(1, 60, 200).tolist(), rng.uniform(0.002, 0.06, 200), 0.15)


def equal_loans():
    return book_of([1] * 100, [0.01] * 100, 0.2)


def ruled_by_a_few_names():
    rng = np.random.default_rng(2)
    losses = [*rng.integers(1, 9, 100).tolist(), 150, 230, 310, 500, 2000]
    return book_of(losses, [*[0.02] * 100, 0.002, 0.001, 0.0004, 0.0001, 0.00001], 0.2)


def independent_sectors(sizes, rho):
    """Any one sector can cause the tail alone, so a single shift would miss most of it."""
    step, law = 2e-5, np.ones(1)
    for size in sizes:
        edges = np.minimum((np.arange(round(size / step) + 1) + 0.5) * step / size, 1)
        below = stats.norm.cdf(
            (np.sqrt(1 - rho) * stats.norm.ppf(edges) - stats.norm.ppf(0.005)) / np.sqrt(rho)
        )
        law = signal.fftconvolve(law, np.diff(below, prepend=0))
    names = [str(number) for number in range(len(sizes))]
    book = portfolio(sector=names, exposure=sizes, pd=0.005, count=np.inf)
    return (
        book,
        {"asset_correlation": rho, "sector_correlation": 0},
        laws.measures(law, LEVEL, step),
    )


def two_tails():
    return independent_sectors([1.0, 0.85], 0.4)


def many_tails():
    return independent_sectors(np.linspace(0.2, 0.4, 15), 0.5)


def tails_over_seeds(book, model, **request):
    binding = FactorModel(**model).bind(book)
    simulator = Simulator(binding.book, binding.world, LEVEL)
    draw = run.run_draws if "draws" in request else run.run_to_precision
    runs = (
        draw(Ensemble(simulator), **request, seed=seed, threads=1, progress=lambda _: None)
        for seed in range(SEEDS)
    )
    return [simulator.loss(draws).tail(LEVEL) for (draws,) in runs]


def assert_honest(tails, truth, *, smooth):
    for name, true in zip(("var", "es"), truth, strict=True):
        misses = np.array([getattr(tail, name).value - true for tail in tails])
        errors = np.array([getattr(tail, name).se for tail in tails])
        assert np.mean(np.abs(misses) <= 1.96 * errors + 1e-9) >= 0.88, name
        if smooth or name == "es":
            # The scatter of 200 runs is itself known to 5%.
            assert 0.8 < np.sqrt(np.mean(errors**2) / np.mean(misses**2)) < 1.3, name


@pytest.mark.parametrize(
    ("case", "smooth"),
    [
        (fine_book, True),
        (uneven_loans, True),
        (two_tails, True),
        (many_tails, True),
        (equal_loans, False),
        (ruled_by_a_few_names, False),
    ],
)
def test_intervals_cover_the_truth(case, smooth):
    book, model, truth = case()
    assert_honest(tails_over_seeds(book, model, draws=6000), truth, smooth=smooth)


def test_stopping_at_a_precision_keeps_the_coverage(monkeypatch):
    monkeypatch.setattr(run, "FREE_WORK", 0)  # So that the stopping rule has to decide.
    book, model, truth = uneven_loans()
    tails = tails_over_seeds(book, model, precision=0.009, level=LEVEL)
    assert max(tail.var.se / tail.var.value for tail in tails) <= 0.009
    assert_honest(tails, truth, smooth=True)


def test_errors_of_an_estimated_mean_and_what_depends_on_it():
    # A standard exponential: mean 1, deviation 1, and 80% quantile ln 5.
    rng = np.random.default_rng(3)
    scores = []
    for _ in range(400):
        sample = Sample(rng.exponential(size=6400), np.ones(6400), np.arange(6400) % 64)
        mean, deviation, tail = sample.mean, sample.standard_deviation, sample.tail(0.8)
        scores.append(
            [
                (mean.value - 1) / mean.se,
                (deviation.value - 1) / deviation.se,
                (tail.unexpected.value - (np.log(5) - 1)) / tail.unexpected.se,
            ]
        )
    assert np.std(scores, axis=0) == pytest.approx([1, 1, 1], abs=0.15)
