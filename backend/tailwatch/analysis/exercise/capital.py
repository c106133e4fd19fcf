"""From drawn losses to capital ratios and breaches."""

import numpy as np

from tailwatch.analysis.exercise.balance import Balance
from tailwatch.analysis.exercise.results import CapitalOutcome, Chance, RatioPoint
from tailwatch.analysis.exercise.setting import Setting
from tailwatch.analysis.results import Figure
from tailwatch.engine.arrays import Floats, sum_by
from tailwatch.engine.measures import RELIABLE_TAIL_DRAWS, Estimate, Sample, mean_of
from tailwatch.engine.simulator import Draws

BOUNDS: Floats = np.asarray(10.0 ** -np.arange(7, 0, -1), np.float64)


class Capital:
    """Under one scenario. Every bank is judged in the same draws."""

    def __init__(self, setting: Setting, draws: Draws) -> None:
        self._setting, self._draws, self._level = setting, draws, max(setting.spec.levels)
        self._block_weights = sum_by(draws.block, draws.weight)
        self._in_breach = np.zeros(len(draws.weight), np.int64)
        self._worst_gap = np.full(len(draws.weight), -np.inf)

    def of_bank(self, name: str, balance: Balance, whole: Sample) -> CapitalOutcome:
        """Call it once for each bank. `whole` is its loss over the horizon."""
        setting, draws = self._setting, self._draws
        so_far = np.cumsum(draws.loss[:, :, setting.column(name)], axis=1)
        income = balance.income(len(setting.periods), setting.frequency.per_year)

        def ratio(loss: Estimate, earned: float = 0.0) -> Figure:
            capital = balance.figures.cet1 + earned - loss.value
            return Figure(value=capital / balance.denominator, se=loss.se / balance.denominator)

        path = []
        for at, (period, earned) in enumerate(zip(setting.periods, income.tolist(), strict=True)):
            is_last = at == len(income) - 1
            sample = whole if is_last else Sample(so_far[:, at], draws.weight, draws.block)
            tail = sample.tail(self._level)
            is_shown = is_last or tail.effective_draws >= RELIABLE_TAIL_DRAWS
            in_tail = ratio(tail.var, earned) if is_shown else None
            path.append(
                RatioPoint(period=period, expected=ratio(sample.mean, earned), in_tail=in_tail)
            )
        fall = np.maximum((so_far - income).max(axis=1), 0.0)
        falls = Sample(fall, draws.weight, draws.block)
        start = ratio(Estimate(0.0, 0.0))
        lowest = min([start, *(each.expected for each in path)], key=lambda each: each.value)
        lowest_in_tail = ratio(falls.tail(self._level).var)
        self._in_breach += fall > balance.headroom
        np.maximum(
            self._worst_gap, (fall - balance.headroom) / balance.figures.cet1, out=self._worst_gap
        )
        return CapitalOutcome(
            path=path,
            lowest_expected_ratio=lowest,
            lowest_tail_ratio=lowest_in_tail,
            expected_path_shortfall=_shortfall(lowest, balance),
            tail_shortfall=_shortfall(lowest_in_tail, balance),
            breach=self._chance(fall, falls, balance.headroom),
        )

    def banks_in_breach(self) -> list[Figure]:
        draws, counts = self._draws, len(self._setting.balances) + 1
        blocks = len(self._block_weights)
        sums = sum_by(self._in_breach * blocks + draws.block, draws.weight, counts * blocks)
        return [_figure(mean_of(each, self._block_weights)) for each in sums.reshape(counts, -1)]

    def expected_in_breach(self) -> Figure:
        return self._mean(self._in_breach.astype(np.float64))

    def any_breach(self) -> Chance:
        gaps = Sample(self._worst_gap, self._draws.weight, self._draws.block)
        return self._chance(self._worst_gap, gaps, 0.0)

    def _mean(self, values: Floats) -> Figure:
        sums = sum_by(self._draws.block, self._draws.weight * values)
        return _figure(mean_of(sums, self._block_weights))

    def _chance(self, values: Floats, sample: Sample, limit: float) -> Chance:
        beyond = values > limit
        found = self._mean(beyond.astype(np.float64))
        if beyond.any() and sample.effective_draws(values[beyond].min()) >= RELIABLE_TAIL_DRAWS:
            return Chance(**dict(found))
        supported = (
            bound
            for bound, value in zip(BOUNDS.tolist(), sample.quantile_beyond(BOUNDS), strict=True)
            if value <= limit
            and sample.effective_draws(value) >= RELIABLE_TAIL_DRAWS
            and bound >= 3 * _one_draw(sample, value)
        )
        return Chance(**dict(found), at_most=next(supported, 1.0))


def _one_draw(sample: Sample, value: float) -> float:
    """An atom at the top holds many draws, yet says nothing of what is rarer than one of them."""
    return float(sample.probability[np.searchsorted(sample.values, value) :].mean())


def _shortfall(ratio: Figure, balance: Balance) -> Figure:
    gap, se = ((each * balance.denominator) for each in (balance.hurdle - ratio.value, ratio.se))
    return Figure(value=max(gap, 0.0), se=se if gap > -2 * se else 0.0)


def _figure(estimate: Estimate) -> Figure:
    return Figure(value=estimate.value, se=estimate.se)
