"""From each loan's expected profit to the figures of a book."""

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.duration.profit.expectation import Expectation
from tailwatch.models.duration.profit.results import (
    LEVELS,
    ProfitByMonth,
    ProfitResult,
    ProfitSpread,
)
from tailwatch.models.duration.profit.terms import (
    DEFAULTED,
    REPAID,
    ProfitTerms,
    break_even,
    payoffs,
)
from tailwatch.models.timeseries.results import Caution

BINS, _TAIL = 40, 0.002


def summarise(
    terms: ProfitTerms,
    amounts: Floats,
    found: Expectation,
    notices: tuple[str, ...],
    warnings: tuple[Caution, ...],
) -> ProfitResult:
    loans, values = found.loans, payoffs(terms)
    expected, median = loans["expected_profit"], float(np.median(amounts))
    profits = values.of(np.array([amounts.mean(), median]))
    months = [[None if np.isnan(e) else int(e) for e in row] for row in break_even(profits)]
    if (even := months[REPAID][0]) and (losing := profits[REPAID, 0, even:] < 0).any():
        message = (
            f"A repaid loan of the mean amount breaks even in month {even}, but makes a loss again "
            f"from month {even + losing.argmax() + 1}."
        )
        warnings += (Caution(code="loses_again", message=message),)
    outcomes = _spread(values.of(found.group_amounts).ravel(), found.group_shares.ravel())
    # These need no grouping of the amounts.
    variance = expected.var() + np.mean(loans["profit_standard_deviation"] ** 2)
    exact = {
        "mean": float(expected.mean()),
        "standard_deviation": float(np.sqrt(variance)),
        "share_below_zero": float(loans["loss_probability"].mean()),
    }
    shares = found.group_shares.sum(axis=1)
    return ProfitResult(
        terms=terms,
        loans=len(amounts),
        mean_amount=amounts.mean(),
        median_amount=median,
        expected_profit=expected.mean(),
        profit_at_mean_duration=loans["profit_at_mean_duration"].mean(),
        profit_without_defaults=found.without_defaults.mean(),
        expected_months=loans["expected_months"].mean(),
        default_probability=loans["lifetime_pd"].mean(),
        break_even_month=months[REPAID][0],
        median_break_even_month=months[REPAID][1],
        default_break_even_month=months[DEFAULTED][0],
        across_loans=_spread(expected, np.full(len(expected), 1 / len(expected))),
        across_outcomes=outcomes.model_copy(update=exact),
        by_month=ProfitByMonth(
            repaid=profits[REPAID, 0].tolist(),
            defaulted=profits[DEFAULTED, 0].tolist(),
            repaid_share=shares[REPAID].tolist(),
            defaulted_share=shares[DEFAULTED].tolist(),
        ),
        notices=notices,
        warnings=warnings,
    )


def _spread(values: Floats, shares: Floats) -> ProfitSpread:
    """The outermost bars of the histogram also hold what lies beyond them."""
    shares, mean = np.maximum(shares, 0), float(shares @ values)
    low, *percentiles, high = np.quantile(
        values, [_TAIL, *LEVELS, 1 - _TAIL], weights=shares, method="inverted_cdf"
    )
    if shares[values < 0].any():
        low = min(low, values[(values < 0) & (shares > 0)].max())  # A rare loss keeps its bar.
    # Bars of a round width meet at zero, so that none mixes losses with profits.
    least = max((high - low) / BINS, 1e-3 * max(abs(low), abs(high))) or 1.0
    width = min(w for w in 10 ** np.floor(np.log10(least)) * np.array([1, 2, 5, 10]) if w >= least)
    edges = width * np.arange(np.floor(low / width), np.floor(high / width) + 2)
    bars, _ = np.histogram(np.clip(values, edges[0], edges[-1]), edges, weights=shares)
    return ProfitSpread(
        mean=mean,
        standard_deviation=np.sqrt(shares @ (values - mean) ** 2),
        share_below_zero=shares[values < 0].sum(),
        percentiles=dict(zip(map(str, LEVELS), percentiles, strict=True)),
        edges=edges.tolist(),
        shares=bars.tolist(),
    )
