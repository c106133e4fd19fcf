import numpy as np
import pytest
from scipy import optimize

from tailwatch.errors import InputError
from tailwatch.series import Frequency, Series
from tailwatch.series.continuation import continue_with_averages, overtaken

JANUARY = 2020 * 12


def months(values):
    return Series("rate", Frequency.MONTHLY, JANUARY + np.arange(len(values)), values)


@pytest.mark.parametrize("seed", range(12))
def test_every_average_is_kept_with_the_months_already_known(seed):
    rng = np.random.default_rng(seed)
    frequency = list(Frequency)[2 + seed % 4]
    history, parts = months(rng.normal(size=rng.integers(13, 36))), frequency.months
    last = int(history.ordinals[-1])
    periods = (last + 1) // parts + np.arange(5)
    averages = Series("official", frequency, periods, rng.normal(size=5))
    path = continue_with_averages(history, last, averages)
    assert path.ordinals[0] == last + 1
    whole = np.concatenate([history.values, path.values])[periods[0] * parts - JANUARY :]
    assert whole.reshape(5, parts).mean(axis=1) == pytest.approx(averages.values, abs=1e-10)


def test_it_is_the_smoothest_path_that_a_general_optimiser_finds():
    history, averages = months([1, 2, 2.5, 3]), Series.of("official", {"2020Q2": 4, "2020Q3": 3})
    found = optimize.minimize(
        lambda path: (np.diff([3, *path]) ** 2).sum(),
        np.zeros(5),
        constraints=optimize.LinearConstraint([[1, 1, 0, 0, 0], [0, 0, 1, 1, 1]], [9, 9], [9, 9]),
        tol=1e-14,
    )
    path = continue_with_averages(history, JANUARY + 3, averages)
    assert path.values == pytest.approx(found.x, abs=1e-5)  # SLSQP's own accuracy


def test_later_history_is_ignored_and_periods_without_an_average_stay_open():
    averages = Series.of("official", {"2020Q1": 9, "2020Q3": 2, "2020Q4": None, "2021Q1": 2})
    path = continue_with_averages(months([2, 2, 2, 50]), JANUARY + 2, averages)
    assert path.span == ("2020-07", "2021-03")
    assert path.values == pytest.approx([2] * 3 + [np.nan] * 3 + [2] * 3, nan_ok=True)


def test_what_cannot_be_shared_out_is_refused():
    with pytest.raises(InputError, match="lacks a value in 2020-02"):
        continue_with_averages(months([1, np.nan, 1]), JANUARY + 2, Series.of("a", {"2020": 1}))
    with pytest.raises(InputError, match="which is annual"):
        continue_with_averages(Series.of("a", {"2019": 1}), 2019, months([1, 2]))


def test_a_figure_that_the_data_has_overtaken_is_passed_over():
    history, last = months([3.0, 3.3, 3.6, 3.6, 3.6]), JANUARY + 4
    slump = Series.of("official", {"2020Q2": 2.0, "2020Q3": 2.0})
    assert "from 3.6 to -1.2" in overtaken(history, last, slump)
    assert not overtaken(history, last, Series.of("official", {"2020Q2": 3.5, "2020Q3": 3.5}))
    path = continue_with_averages(history, last, slump, skip_begun=True)
    assert path.span == ("2020-06", "2020-09")
    # The least squared steps are in proportion to the months that each still counts in.
    assert path.values == pytest.approx(3.6 - np.cumsum([3, 3, 2, 1]) * 4.8 / 23)


def test_a_steep_fall_does_not_swing_a_rate_below_zero():
    averages = Series.of("official", {"2020Q2": 2.5, "2020Q3": 0.1, "2020Q4": 0.1})
    sums = 3 * averages.values
    found = optimize.minimize(
        lambda path: (np.diff([3.6, *path]) ** 2).sum(),
        np.ones(9),
        bounds=[(0.05, None)] * 9,
        constraints=optimize.LinearConstraint(np.kron(np.eye(3), np.ones(3)), sums, sums),
        tol=1e-14,
    )
    path = continue_with_averages(months([0.2, 5, 3.6]), JANUARY + 2, averages)
    assert path.values == pytest.approx(found.x, abs=1e-5)  # SLSQP's own accuracy
    assert continue_with_averages(months([-0.2, 5, 3.6]), JANUARY + 2, averages).values.min() < 0
