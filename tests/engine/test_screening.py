"""Picking a few worlds out of many must change the precision and nothing else."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats

from tailwatch.engine import run
from tailwatch.engine.screening import screen
from tailwatch.engine.simulator import Ensemble, Simulator
from tailwatch.models.factor.spec import FactorModel
from tests import laws
from tests.books import portfolio
from tests.engine.test_coverage import LEVEL, assert_honest, tails_over_seeds

MODEL = {"asset_correlation": 0.2, "sector_correlation": 0}
CLASSES = list(itertools.product([0.004, 0.005, 0.03], [1, 2, 7]))
PER_CLASS = {"a": 700, "b": 350}


def two_sectors(**more):
    rows = [(s, pd, loss) for s, n in PER_CLASS.items() for pd, loss in CLASSES for _ in range(n)]
    sector, pd, exposure = zip(*rows, strict=True)
    columns = {"sector": sector, "pd": pd, "exposure": exposure}
    return portfolio(**columns, **{name: columns[like] for name, like in more.items()})


def sector_law(per_class):
    """By the generating function, given each point of a grid over the sector's factor."""
    z, size = np.linspace(-7, 7, 701), 1 + per_class * sum(loss for _, loss in CLASSES)
    turn, product = np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size), np.zeros(size // 2 + 1)
    for point, weight in zip(z, stats.norm.pdf(z) / stats.norm.pdf(z).sum(), strict=True):
        factors = (1 + laws.conditional_pd(pd, 0.2, point) * (turn**k - 1) for pd, k in CLASSES)
        product = product + weight * np.prod(list(factors), axis=0) ** per_class
    return np.fft.irfft(product, size).clip(0)


def simulator_of(book):
    binding = FactorModel(**MODEL).bind(book)
    return Simulator(binding.book, binding.world, LEVEL)


@pytest.mark.parametrize("draws", [6, 24])
@pytest.mark.parametrize("misplaced", [0, -1.5])
def test_picked_worlds_count_as_standard_normal_wherever_the_focus_is(draws, misplaced):
    simulator, rng = simulator_of(two_sectors(bank="sector")), np.random.default_rng(1)
    screened = screen(simulator.sampler, [simulator.sketch], LEVEL, work_per_draw=2000)
    screened = replace(screened, centre=screened.centre + misplaced)
    limits, shares = np.array([-1, 0, 1.5, 3.1]), []
    for _ in range(2000):
        z, weight = screened.draw(rng, draws)
        shares.append(np.tensordot(weight, z[:, :, None] > limits, 1) / draws)
    errors = np.std(shares, axis=0) / np.sqrt(len(shares))
    assert (errors < 0.2 * stats.norm.sf(limits)).all()
    assert (np.abs(np.mean(shares, axis=0) - stats.norm.sf(limits)) < 4 * errors).all()


def test_the_fewest_draws_that_reach_a_precision_cover_the_exact_law(monkeypatch):
    monkeypatch.setattr(run, "FREE_WORK", 0)
    truth = laws.measures(signal.fftconvolve(*map(sector_law, PER_CLASS.values())), LEVEL)
    tails = tails_over_seeds(two_sectors(), MODEL, precision=0.006, level=LEVEL, lean=True)
    assert_honest(tails, truth, smooth=True)
    for name, true in zip(("var", "es"), truth, strict=True):
        values = [getattr(tail, name).value for tail in tails]
        # No bias: four errors of the mean over all seeds, and half a step of the law.
        assert abs(np.mean(values) - true) < 4 * stats.sem(values) + 0.5


def test_screening_makes_var_more_precise(monkeypatch):
    simulator = simulator_of(two_sectors())

    def error():
        (draws,) = run.run_draws(Ensemble(simulator), 8192, seed=1, threads=1, progress=bool)
        return simulator.loss(draws).tail(LEVEL).var.se

    screened = error()
    monkeypatch.setattr("tailwatch.engine.simulator.screen", lambda *_: None)
    assert screened < 0.75 * error()
