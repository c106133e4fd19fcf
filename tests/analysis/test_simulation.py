import numpy as np
import pytest

from tailwatch import InputError, SimulationResult, simulate
from tailwatch.engine import run
from tests.books import lognormal_book, portfolio


def figures(result):
    return result.model_dump(exclude={"timing"})


def test_a_run_to_a_precision_is_the_same_on_any_number_of_threads():
    book = lognormal_book(3000, bank=["North", "South"] * 1500)
    model = {"sector_correlation": 0.4}
    one, four = (simulate(book, model, precision=0.003, threads=threads) for threads in (1, 4))
    assert figures(one) == figures(four)
    top = one.levels[-1]
    assert one.precision.reached
    assert one.precision.achieved == top.var_se / top.var <= 0.003


def test_the_result_survives_json():
    result = simulate(lognormal_book(200, bank="Only"), draws=2000)
    assert SimulationResult.model_validate_json(result.model_dump_json()) == result
    assert result.banks["Only"].levels == result.levels


def test_levels_come_back_in_the_order_asked():
    result = simulate(lognormal_book(200), levels=[0.999, 0.123], draws=5000)
    assert [each.level for each in result.levels] == [0.999, 0.123]
    assert result.percentiles[0] == result.levels[1]
    assert result.banks == {}


def test_progress_rises_and_can_cancel():
    seen = []

    def cancel_half_way(done):
        seen.append(done)
        if done >= 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(lognormal_book(200), draws=50_000, threads=2, progress=cancel_half_way)
    assert seen == sorted(seen)
    assert seen[0] < 0.1 < seen[-1] < 0.6


def test_a_precision_that_cannot_be_reached_is_said(monkeypatch):
    monkeypatch.setattr(run, "PRECISION_MAX_DRAWS", 10_000)
    result = simulate(lognormal_book(50), precision=0.0001)
    assert not result.precision.reached
    assert "before the standard error of VaR 99.9% fell" in result.warnings[0]


def test_a_thinly_drawn_tail_is_said():
    result = simulate(lognormal_book(500), {"asset_correlation": 0}, draws=500)
    assert "Too few draws fell in the tail for the whole portfolio" in result.warnings[0]
    assert simulate(lognormal_book(500), draws=5000).warnings == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"levels": [99.9]}, "99.9% is 0.999"),
        ({"levels": []}, "at least 1"),
        ({"draws": 1000, "precision": 0.01}, "not both"),
        ({"draws": 5}, "greater than or equal to 100"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate(lognormal_book(5), **arguments)


def test_draws_that_would_not_fit_in_memory_are_refused():
    book = portfolio(bank=[str(number) for number in range(99)], exposure=1, pd=0.01, count=np.inf)
    with pytest.raises(InputError, match="ask for at most 1,000,000"):
        simulate(book, draws=2_000_000)
