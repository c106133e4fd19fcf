"""Profit against closed forms, a ledger kept month by month, and Roszbach's Appendix A."""

from datetime import date

import numpy as np
import polars as pl
import pytest

from tailwatch.demo.durations import TERMS
from tailwatch.errors import InputError
from tailwatch.models.duration import DurationSpec, fit
from tailwatch.models.duration.profit import ProfitTerms, applicants_profit, profit
from tailwatch.models.duration.profit.terms import DEFAULTED, REPAID, break_even, payoffs
from tailwatch.models.history_data import HistoryData

SPEC = {"formula": "~ 1", "time": "t", "distribution": "piecewise", "breaks": ()}
SPEC |= {"event": "status", "event_value": "bad", "competing": "status", "competing_value": "paid"}
LOANS = pl.DataFrame(
    {"t": 2.0, "status": ["bad"] * 2 + ["paid"] * 8, "size": [1000.0] * 5 + [3000.0] * 5}
)
"""In years: constant hazards of 0.1 for default and 0.4 for prepayment."""
BULLET = {"amount_column": "size", "interest_rate": 1.01**12 - 1, "repayment": "bullet"}


def expected(terms, **changes):
    spec = DurationSpec(**SPEC | {"exit": "default", "time_unit": "years"} | changes)
    return profit(spec, HistoryData(LOANS), ProfitTerms(**terms))


def test_the_essays_returns_and_break_even():
    """Its costs and loss are unpublished, and the demo's are set to give its two returns. The
    break-even of 5 months and a bad loan's doubled interest then follow without tuning."""
    profits = payoffs(ProfitTerms(**TERMS)).of(np.array([6300.0, 5400.0]))
    assert profits[REPAID, 0, 10] / 6300 == pytest.approx(0.081, abs=5e-4)
    assert profits[DEFAULTED, 0, 12] / 6300 == pytest.approx(-0.367, abs=5e-4)
    assert break_even(profits[REPAID]).tolist() == [5, 5]
    interest = payoffs(ProfitTerms(**TERMS | {"discount_rate": 0})).per_unit
    assert round((interest[DEFAULTED, 12] + TERMS["lgd"]) / interest[REPAID, 10]) == 2


def ledger(terms, end, defaults):
    """The present value of every cash flow on 1,000 lent, principal included."""
    rate, discount = ((1 + e) ** (1 / 12) - 1 for e in (terms.interest_rate, terms.discount_rate))
    life = terms.repayment == "over-life"
    payments = max((end if life else terms.term_months) - terms.free_months, 1)
    lost = 1000 * terms.lgd * (life and defaults)
    annuity = (1000 - lost) * rate / (1 - (1 + rate) ** -payments) + lost * rate
    balance, value = 1000.0, terms.opening_fee - terms.opening_cost - 1000
    for month in range(1, end + 1):
        billed, misses = month > terms.free_months, defaults and month == end and not life
        cash = -terms.monthly_cost * billed
        if billed and not misses:
            parts = {"bullet": 0, "straight-line": 1000 / payments}
            principal = parts.get(terms.repayment, annuity - balance * rate)
            cash += balance * rate + principal + terms.monthly_fee
            balance -= principal
        if month == end:
            cash += balance - (terms.lgd * balance if misses else lost)
        value += cash / (1 + discount) ** month
    return value


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("repayment", ["annuity", "straight-line", "bullet", "over-life"])
def test_a_payoff_is_the_net_present_value_of_the_ledger(repayment, seed):
    rng = np.random.default_rng(seed)
    rates = {name: rng.uniform(0.01, 0.5) for name in ("interest_rate", "discount_rate", "lgd")}
    sums = {f"{a}_{b}": rng.uniform(0, 30) for a in ("opening", "monthly") for b in ("fee", "cost")}
    terms = ProfitTerms(
        amount=1000, repayment=repayment, term_months=14, free_months=2 * seed, **rates, **sums
    )
    kept = [[ledger(terms, end, bad) for end in range(1, 15)] for bad in (False, True)]
    assert payoffs(terms).of(np.array([1000.0]))[:, 0] == pytest.approx(np.array(kept))


def test_constant_hazards_give_a_geometric_sum():
    found = expected(BULLET | {"discount_rate": 1.005**12 - 1, "term_months": 36, "lgd": 0.6})
    stay = np.exp(-0.5 / 12)
    bad, ratio = 0.2 * (1 - stay), stay / 1.005
    margin = (1 - bad) * 0.01 - 0.005 - bad * 0.6
    # The fit's own tolerance is 1e-4 standard errors.
    assert found.expected_profit == pytest.approx(
        2000 * margin / 1.005 * (1 - ratio**36) / (1 - ratio), abs=0.01
    )
    assert found.default_probability == pytest.approx(0.2 * (1 - stay**36), rel=1e-4)
    assert found.expected_months == pytest.approx((1 - stay**36) / (1 - stay), rel=1e-4)
    whole, part = divmod(found.expected_months, 1)
    assert found.profit_at_mean_duration == pytest.approx(
        2000 * (1 - 1.005**-whole + part * 0.005 * 1.005 ** -(whole + 1))
    )
    assert found.profit_at_mean_duration > found.profit_without_defaults > found.expected_profit


def test_the_distribution_of_outcomes_is_that_of_simulated_loans():
    found = expected(BULLET | {"opening_cost": 95, "term_months": 48}).across_outcomes
    rng, count = np.random.default_rng(3), 200_000
    month, amount = np.ceil(rng.exponential(24, count)), rng.choice([1000, 3000], count)
    bad = (rng.random(count) < 0.2) & (month <= 48)
    profits = amount * (0.01 * (np.minimum(month, 48) - bad) - 0.45 * bad) - 95
    # Four standard errors of the simulation; a percentile may be one month's interest off.
    assert found.mean == pytest.approx(profits.mean(), abs=4 * profits.std() / count**0.5)
    assert found.standard_deviation == pytest.approx(profits.std(), rel=0.01)
    assert found.share_below_zero == pytest.approx(np.mean(profits < 0), abs=0.005)
    for level, value in found.percentiles.items():
        assert value == pytest.approx(np.quantile(profits, float(level)), abs=30.1)
    assert sum(found.shares) == pytest.approx(1)


def test_either_exit_may_be_the_models_own_and_applicants_get_the_same_figures():
    turned = {"event_value": "paid", "competing_value": "bad", "exit": "prepayment"}
    model = fit(DurationSpec(**SPEC | turned), HistoryData(LOANS))
    terms = BULLET | {"opening_cost": 95}
    summary, rows = applicants_profit(model, LOANS, ProfitTerms(**terms, time_unit="years"))
    assert summary.expected_profit == pytest.approx(expected(terms).expected_profit, rel=1e-6)
    assert rows["expected_profit"].mean() == pytest.approx(summary.expected_profit)
    assert rows["break_even_month"].to_list() == [10] * 5 + [4] * 5


def test_what_is_unknown_is_asked_for_or_warned_of():
    with pytest.raises(InputError, match="What unit"):
        expected(BULLET, time_unit=None)
    with pytest.raises(InputError, match='"weeks" in the terms, but "years" in the model'):
        expected(BULLET | {"time_unit": "weeks"})
    found = expected(BULLET, competing=None, competing_value=None, exit="prepayment")
    assert found.default_probability == 0
    assert [each.code for each in found.warnings] == ["one_exit", "beyond_data"]


def test_a_fee_that_covers_only_the_first_free_month_is_not_the_break_even():
    """Funding 1,000 costs 10 a month, and from month 5 the interest is 30."""
    terms = {"amount": 1000, "repayment": "bullet", "free_months": 4, "opening_fee": 15}
    found = expected(terms | {"interest_rate": 1.03**12 - 1, "funding_rate": 1.01**12 - 1})
    assert found.by_month.repaid[:6] == pytest.approx([5, -5, -15, -25, -5, 15])
    assert found.break_even_month == 6
    assert "loses_again" not in {each.code for each in found.warnings}
    found = expected(terms | {"interest_rate": 0, "funding_rate": 1.01**12 - 1})
    assert "a loss again from month 2" in found.warnings[-1].message


def test_missing_end_dates_are_warned_of_in_scores_and_profit():
    table = pl.DataFrame({"from": date(2020, 1, 1), "bad": [date(2020, 3, 1), None, None]})
    dates = {"start": "from", "default": "bad", "observed_until": date(2021, 1, 1)}
    spec = DurationSpec(
        formula="~ 1", dates=dates, distribution="piecewise", exit="default", time_unit="days"
    )
    data, terms = HistoryData(table), ProfitTerms(amount=100, interest_rate=0.1)
    for found in fit(spec, data).score(table), profit(spec, data, terms):
        assert "no_end_dates" in {each.code for each in found.warnings}
