"""Forecasts of cut, hold and rise, scored beside naive ones."""

from typing import Literal, Self, TypeAlias

import numpy as np
from pydantic import ConfigDict, model_validator

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.models.policy_rate.decisions import HOLD
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record

Outcome: TypeAlias = Literal["cut", "hold", "rise"]
Forecaster: TypeAlias = Literal["rule", "no-change", "same-as-last", "shares", "shares-after-last"]
OUTCOMES: tuple[Outcome, ...] = ("cut", "hold", "rise")
FORECASTERS: dict[Forecaster, str] = {
    "rule": "The fitted rule",
    "no-change": "Always no change",
    "same-as-last": "Same as last period",
    "shares": "Usual shares",
    "shares-after-last": "Usual shares after the last outcome",
}
"""The two naive rules are certain of themselves, which a proper score punishes. The shares are
the same ideas as probabilities, and harder to beat."""
_PRIOR_COUNT = 0.5


class PolicyRateScore(Record):
    model_config = ConfigDict(allow_inf_nan=False)

    hit_table: list[list[int]]
    """[outcome][forecast], each as cut, hold, rise. The forecast is the likeliest outcome."""
    hits: int
    hit_rate: float
    moves_called: int
    """Cuts and rises that were forecast."""
    brier: float
    """The mean sum of the three squared errors, from 0 (best) to 2."""
    brier_difference_se: float
    """Of this Brier score less the rule's, allowing for serial correlation."""
    log_score: float | None
    """The mean of −ln(the outcome's probability). Empty if that was ever zero."""


class PolicyRateForecasts(Record):
    """One period ahead."""

    model_config = ConfigDict(allow_inf_nan=False)

    periods: tuple[str, ...]
    outcomes: tuple[Outcome, ...]
    cut: list[float]
    hold: list[float]
    rise: list[float]
    scores: dict[Forecaster, PolicyRateScore]

    @model_validator(mode="after")
    def _check(self) -> Self:
        columns = (self.periods, self.outcomes, self.cut, self.hold, self.rise)
        if {len(each) for each in columns} != {len(self.periods) or None}:
            raise ValueError("each period needs an outcome and three probabilities")
        if set(self.scores) != set(FORECASTERS):
            raise ValueError("a forecaster's scores are missing")
        return self

    @property
    def moves(self) -> int:
        return sum(each != "hold" for each in self.outcomes)

    def naive_wins(self, where: str) -> list[Caution]:
        """`where` is "In sample" or "Out of sample"."""
        own, count = self.scores["rule"], len(self.periods)
        naive = {FORECASTERS[name]: each for name, each in self.scores.items() if name != "rule"}
        said = []
        name, best = max(naive.items(), key=lambda pair: pair[1].hits)
        if best.hits >= own.hits:
            verb = "beats" if best.hits > own.hits else "does as well as"
            said.append(
                f'the naive "{name}" {verb} the rule on hits, with {best.hits} of {count} '
                f"against {own.hits}"
            )
        name, best = min(naive.items(), key=lambda pair: pair[1].brier)
        if best.brier <= own.brier:
            said.append(
                f'the naive "{name}" beats the rule on the Brier score, with {best.brier:.3f} '
                f"against {own.brier:.3f}"
            )
        message = f"{where}, {', and '.join(said)}."
        return [Caution(code="naive_wins", message=message)] if said else []


def usual_shares(outcomes: Ints, previous: Ints) -> Floats:
    """(4, 3): after a cut, a hold and a rise, and then over all periods. None is ever zero."""
    counts = np.bincount(3 * previous + outcomes, minlength=9).reshape(3, 3)
    padded = np.vstack([counts, counts.sum(axis=0)]) + _PRIOR_COUNT
    return np.asarray(padded / padded.sum(axis=1, keepdims=True))


def scored(
    periods: tuple[str, ...], outcomes: Ints, previous: Ints, rule: Floats, shares: Floats
) -> PolicyRateForecasts:
    """`shares` is (periods, 4, 3): those known to each forecast."""
    certain, every = np.eye(3), np.arange(len(outcomes))
    forecasts: dict[Forecaster, Floats] = {
        "rule": rule,
        "no-change": certain[np.full(len(outcomes), HOLD)],
        "same-as-last": certain[previous],
        "shares": shares[:, 3],
        "shares-after-last": shares[every, previous],
    }
    errors = {n: ((each - certain[outcomes]) ** 2).sum(axis=1) for n, each in forecasts.items()}
    scores = {}
    for name, each in forecasts.items():
        table = np.bincount(3 * outcomes + each.argmax(axis=1), minlength=9).reshape(3, 3)
        given = each[every, outcomes]
        scores[name] = PolicyRateScore(
            hit_table=table.tolist(),
            hits=table.trace(),
            hit_rate=table.trace() / len(outcomes),
            moves_called=table.trace() - table[HOLD, HOLD],
            brier=errors[name].mean(),
            brier_difference_se=_error_of_mean(errors[name] - errors["rule"]),
            log_score=-np.log(given).mean() if given.all() else None,
        )
    cut, hold, rise = rule.T.tolist()
    named = tuple(OUTCOMES[each] for each in outcomes)
    return PolicyRateForecasts(
        periods=periods, outcomes=named, cut=cut, hold=hold, rise=rise, scores=scores
    )


def _error_of_mean(values: Floats) -> float:
    """Newey and West's, with the cube root of the length as the number of lags."""
    centred, lags = values - values.mean(), int(len(values) ** (1 / 3))
    sums = np.convolve(centred, np.ones(lags + 1))
    return float(np.sqrt(sums @ sums / (lags + 1)) / len(values))
