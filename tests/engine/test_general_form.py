"""Links, periods, segments, pools, totals and banks at once, against the dense simulator."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tailwatch.engine import kernel, run
from tailwatch.engine.book import Book, Obligors, Positions
from tailwatch.engine.links import Link
from tailwatch.engine.measures import Sample
from tailwatch.engine.simulator import Ensemble, Simulator
from tailwatch.engine.world import LinearWorld
from tests import laws

PERIODS, SEGMENTS, BANKS = 4, 3, 3


@dataclass
class BentWorld:
    """A random walk whose steps grow with one further normal, so that it is not linear."""

    dimension: int = PERIODS * SEGMENTS + 1

    def shift(self, z):
        steps = z[:, 1:].reshape(-1, PERIODS, SEGMENTS) * np.exp(0.3 * z[:, :1, None])
        return 0.1 + 0.3 * np.cumsum(steps, axis=1)


def mixed_book(link):
    rng = np.random.default_rng(5)
    size = 70
    count = np.array([*[1.0] * 64, 5, 12, 30, np.inf, np.inf, 1])
    intercept = rng.uniform(-2.8, -0.5, size) * (1 if link is Link.PROBIT else 2)
    intercept[:3] = -np.inf, np.inf, 1.0
    intercept[-1] = -3.6 if link is Link.PROBIT else -8.5
    obligor = np.concatenate([np.arange(size), np.arange(0, size, 3)])
    bank = np.concatenate([np.arange(size) % 2, np.full(len(obligor) - size, 2)])
    loss = rng.lognormal(0, 1, len(obligor)) * np.where(obligor == size - 1, 100, 1)
    obligors = Obligors(
        link, intercept, rng.uniform(0.2, 1.2, size), rng.integers(0, SEGMENTS, size), count
    )
    return Book(obligors, Positions(obligor, bank, 2 * loss, loss), BANKS)


def draw(book, world, draws, seed=0, threads=1):
    simulator = Simulator(book, world, 0.99)
    return simulator, *run.run_draws(
        Ensemble(simulator), draws, seed=seed, threads=threads, progress=lambda _: None
    )


@pytest.mark.parametrize("link", list(Link))
def test_every_period_and_bank_matches_the_dense_simulator(link):
    book, world, count = mixed_book(link), BentWorld(), 100_000
    simulator, draws = draw(book, world, count)
    dense = laws.dense_losses(book, world, link.name.lower(), count, seed=1)
    dense = np.concatenate([dense.sum(axis=2, keepdims=True), dense], axis=2)
    for column in range(1 + BANKS):
        # 4.5 errors of the difference, since the three links make 72 comparisons.
        for period in range(PERIODS):
            ours = Sample(draws.loss[:, period, column], draws.weight, draws.block).mean
            theirs = dense[:, period, column]
            error = np.hypot(ours.se, theirs.std() / np.sqrt(count))
            assert ours.value == pytest.approx(theirs.mean(), abs=4.5 * error)
        ours = simulator.loss(draws, column).tail(0.99)
        totals = dense[:, :, column].sum(axis=1)
        theirs = Sample(totals, np.ones(count), np.arange(count) % 100).tail(0.99)
        assert ours.var.value == pytest.approx(
            np.quantile(totals, 0.99), abs=4.5 * np.hypot(ours.var.se, theirs.var.se)
        )
        assert ours.es.value == pytest.approx(
            np.sort(totals)[-count // 100 :].mean(), abs=4.5 * np.hypot(ours.es.se, theirs.es.se)
        )


def test_the_mixed_book_has_a_large_name_that_is_forced_to_default():
    _, draws = draw(mixed_book(Link.PROBIT), BentWorld(), 2000)
    giant = mixed_book(Link.PROBIT).obligor_loss[-1]
    failed = draws.loss[:, :, 0].max(axis=1) > giant
    assert failed.mean() > 3 * draws.weight[failed].sum() / draws.weight.sum()


@pytest.mark.parametrize("link", list(Link))
def test_each_borrower_defaults_with_its_own_probability(link):
    # Each borrower is a bank, so the buckets' thinning is seen name by name. 4.5 binomial errors.
    rng = np.random.default_rng(6)
    size, count, shift = 150, 40_000, np.array([[0.4], [-0.7]])
    intercept, slope = rng.uniform(-3, 2, size), rng.uniform(0, 1.5, size)
    names, ones = np.arange(size), np.ones(size)
    book = Book(
        Obligors(link, intercept, slope, names * 0, ones), Positions(names, names, ones, ones), size
    )
    _, draws = draw(book, LinearWorld(shift, np.zeros((1, 2, 1))), count)
    first, second = laws.LINKS[link.name.lower()](intercept + slope * shift)
    expected = np.array([first, (1 - first) * second])
    seen = np.average(draws.loss[:, :, 1:], axis=0, weights=draws.weight)
    error = np.sqrt((expected * (1 - expected) + 1 / count) / count * draws.weight.max())
    assert (np.abs(seen - expected) < 4.5 * error).all()
    assert draws.loss[:, :, 1:].sum(axis=1).max() == 1


def test_threads_change_no_bit_and_seeds_do():
    book, world = mixed_book(Link.LOGIT), BentWorld()
    one, three, other = (
        draw(book, world, 3001, seed, threads)[1] for seed, threads in [(7, 1), (7, 3), (8, 1)]
    )
    assert len(one.weight) == 3001
    for field in ("loss", "default_rate", "weight", "block"):
        assert getattr(one, field).tobytes() == getattr(three, field).tobytes()
    assert one.loss.tobytes() != other.loss.tobytes()


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    link=st.sampled_from(Link),
    rows=st.lists(
        st.tuples(
            st.floats(-60, 60) | st.sampled_from([-np.inf, np.inf]),
            st.floats(0, 40),
            st.sampled_from([1.0, 1.0, 2.0, 1e6, np.inf]),
            st.sampled_from([0.0, 1e-9, 1.0, 3.5, 1e12]),
        ),
        min_size=1,
        max_size=12,
    ),
)
def test_any_book_gives_ordered_finite_figures_within_its_exposure(link, rows):
    intercept, slope, count, loss = np.array(rows).T.copy()
    names = np.arange(len(rows))
    book = Book(
        Obligors(link, intercept, slope, names % SEGMENTS, count),
        Positions(names, names % 2, loss, loss),
        2,
    )
    simulator, draws = draw(book, BentWorld(), 200)
    total = draws.loss.sum(axis=1)
    assert (draws.loss >= 0).all()
    assert (total[:, 0] <= loss.sum() * (1 + 1e-12)).all()
    assert total[:, 0] == pytest.approx(total[:, 1:].sum(axis=1))
    assert (draws.default_rate <= 1 + 1e-12).all()
    low, high = (simulator.loss(draws).tail(level) for level in (0.5, 0.99))
    assert low.var.value <= high.var.value <= high.es.value <= loss.sum() * (1 + 1e-9)
    assert np.isfinite([low.var.se, low.es.se, high.var.se, high.es.se, high.unexpected.se]).all()


@pytest.mark.parametrize("link", list(Link))
def test_the_hazard_table_brackets_the_link(link):
    table = kernel.hazard_table(link)
    assert (np.diff(table) >= 0).all()
    assert (table[0], table[-2]) == (0, 50)


def test_a_faulty_book_or_world_is_stopped_before_the_kernel():
    book = mixed_book(Link.PROBIT)
    with pytest.raises(ValueError, match="does not exist"):
        replace(book, banks=2)
    with pytest.raises(ValueError, match="not in the world"):
        Simulator(book, LinearWorld(np.zeros((1, 2)), np.ones((1, 1, 2))), 0.99)


def test_the_kernels_logistic_agrees_with_scipys():
    index = np.linspace(-44, 44, 20_001)
    found = index.copy()
    kernel._logistic(found)
    assert found == pytest.approx(laws.LINKS["logit"](index), rel=1e-12, abs=0)


def test_the_kernels_normal_distribution_agrees_with_scipys():
    # Far in the tail, the rounding of the argument alone costs some three digits.
    index = np.append(np.linspace(-37, 37, 200_001), [-np.inf, -8, np.nextafter(8, 0), np.inf])
    found = index.copy()
    kernel._normal(found)
    assert found == pytest.approx(laws.LINKS["probit"](index), rel=1e-12, abs=0)
    assert found.max() == 1


def test_each_bank_is_booked_just_what_it_lent_to_those_that_failed():
    # Borrower i costs each lender 4**i, so the whole book's loss spells out who failed.
    rng, size = np.random.default_rng(9), 20
    lends = rng.random((size, BANKS)) < 0.5
    lends[np.arange(size), np.arange(size) % BANKS] = True
    obligor, bank = np.nonzero(lends)
    loss, ones = 4.0**obligor, np.ones(size)
    obligors = Obligors(Link.PROBIT, -ones, ones, np.arange(size) % SEGMENTS, ones)
    _, draws = draw(Book(obligors, Positions(obligor, bank, loss, loss), BANKS), BentWorld(), 2000)
    failed = draws.loss[:, :, :1].astype(np.int64) >> 2 * np.arange(size) & 3 > 0
    assert 0.1 < failed.any(axis=1).mean() < 1
    assert (draws.loss[:, :, 1:] == failed * 4.0 ** np.arange(size) @ lends).all()
    rates = failed.sum(axis=1) @ lends / lends.sum(axis=0)
    assert draws.default_rate[:, 1:] == pytest.approx(rates, rel=1e-12)


@pytest.mark.parametrize("by_segment", [False, True])
def test_a_banks_default_rate_counts_its_names_and_its_pools_members(by_segment):
    # Every default costs each lender 1, so a bank's loss is its number of defaults.
    count, obligor, bank = np.array([1.0, 1, 7, 40]), np.array([0, 0, 1, 2, 3]), np.arange(5) % 2
    obligors = Obligors(Link.PROBIT, -np.ones(4), np.ones(4), np.arange(4) % SEGMENTS, count)
    book = Book(obligors, Positions(obligor, bank, 3 * count[obligor], count[obligor]), 2)
    simulator = Simulator(book, BentWorld(), 0.99, by_segment=by_segment)
    [draws] = Ensemble(simulator).block(0, 0, 200)
    defaults = draws.loss.sum(axis=1)[:, 1:]
    assert defaults.any(axis=0).all()
    assert draws.default_rate[:, 1:] == pytest.approx(defaults / [42, 8], rel=1e-12)
