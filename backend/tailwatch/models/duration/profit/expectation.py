"""Each loan's profit, averaged over the month and the way in which it may end."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.duration import curves
from tailwatch.models.duration.profit.terms import DEFAULTED, REPAID, Payoffs, break_even
from tailwatch.models.duration.risks import Risks

AMOUNT_GROUPS = 1000


@dataclass(frozen=True, eq=False)
class Expectation:
    loans: dict[str, Floats]
    """The figures of the download, by column."""
    without_defaults: Floats
    group_amounts: Floats
    """The distinct amounts, or if they are many, the means of narrow groups of them."""
    group_shares: Floats
    """(repaid or defaulted, group, month): shares of all loans, which sum to 1."""


def expectation(
    risks: Risks,
    default: int | None,
    month: float,
    amounts: Floats,
    payoffs: Payoffs,
    progress: Callable[[float], None] | None = None,
) -> Expectation:
    """`default` is the place of that exit among the risks, and `month` is in their time unit."""
    months = np.arange(1.0, payoffs.fixed.shape[1] + 1)
    group = _groups(amounts)
    shares = np.zeros((2, group.max() + 1, len(months)))
    parts: list[dict[str, Floats]] = []
    for rows, incidence in curves.incidence_in_chunks(risks, month * months):
        monthly = np.diff(incidence, prepend=0.0)
        chance = np.zeros((2, *monthly.shape[1:]))
        for number, each in enumerate(monthly):
            chance[DEFAULTED if number == default else REPAID] += each
        chance[REPAID, :, -1] += np.maximum(1 - incidence[:, :, -1].sum(axis=0), 0)
        parts.append(_figures(chance, payoffs.of(amounts[rows]), months))
        for way in (REPAID, DEFAULTED):
            np.add.at(shares[way], group[rows], chance[way] / len(amounts))
        if progress:
            progress(min(rows.stop / len(amounts), 1.0))
    loans = {name: np.concatenate([each[name] for each in parts]) for name in parts[0]}
    without_defaults = loans.pop("without_defaults")
    loans["expected_return"] = loans["expected_profit"] / amounts
    means = np.bincount(group, amounts) / np.bincount(group)
    return Expectation(loans, without_defaults, means, shares)


def _groups(amounts: Floats) -> np.ndarray:
    """Of equal width in the logarithm, so that a rare large loan is not lumped with others."""
    distinct, group = np.unique(amounts, return_inverse=True)
    if len(distinct) > AMOUNT_GROUPS:
        edges = np.geomspace(distinct[0], distinct[-1], AMOUNT_GROUPS)
        group = np.unique(np.searchsorted(edges, amounts), return_inverse=True)[1]
    return group


def _figures(chance: Floats, profit: Floats, months: Floats) -> dict[str, Floats]:
    """Both are (repaid or defaulted, loans, months)."""
    expected, ends = (chance * profit).sum(axis=(0, 2)), chance.sum(axis=0)
    mean_months = ends @ months
    neighbours = np.maximum(1 - np.abs(months - mean_months[:, None]), 0)
    return {
        "expected_profit": expected,
        "profit_standard_deviation": np.sqrt(
            np.maximum((chance * (profit - expected[:, None]) ** 2).sum(axis=(0, 2)), 0)
        ),
        "loss_probability": (chance * (profit < 0)).sum(axis=(0, 2)),
        "lifetime_pd": chance[DEFAULTED].sum(axis=1),
        "expected_months": mean_months,
        "break_even_month": break_even(profit[REPAID]),
        "profit_at_mean_duration": (neighbours * profit[REPAID]).sum(axis=1),
        "without_defaults": (ends * profit[REPAID]).sum(axis=1),
    }
