"""A loan's terms, and what it earns if it ends in a given month."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from tailwatch.engine.arrays import Floats
from tailwatch.models.duration.spec import ExitName, TimeUnit
from tailwatch.spec import Spec

LARGEST_AMOUNT = 1e15
Rate = Annotated[float, Field(ge=0, le=3)]
Money = Annotated[float, Field(ge=0, le=LARGEST_AMOUNT)]
REPAID, DEFAULTED = 0, 1


class ProfitTerms(Spec):
    """Rates are effective yearly fractions: 0.3136 is 2.3% a month."""

    amount: Annotated[Money, Field(gt=0)] | None = None
    amount_column: str | None = None
    interest_rate: Rate
    free_months: int = Field(default=0, ge=0)
    """At the start, with no interest, repayment, monthly fee or monthly cost."""
    repayment: Literal["annuity", "straight-line", "bullet", "over-life"] = "annuity"
    """`over-life` is an annuity over however long the loan turns out to last."""
    term_months: int = Field(default=120, ge=1, le=600)
    """Counting the free ones. A loan that lasts so long is repaid then."""
    opening_fee: Money = 0
    monthly_fee: Money = 0
    opening_cost: Money = 0
    monthly_cost: Money = 0
    discount_rate: Rate = 0
    funding_rate: Rate | None = None
    """Paid on the balance. Left out, the discount rate, which makes profit a net present value."""
    lgd: float = Field(default=0.45, ge=0, le=1)
    """Of the balance at default; under `over-life`, of the amount lent."""
    exit: ExitName | None = None
    """What the model's exit is, if its spec does not say."""
    time_unit: TimeUnit | None = None
    """Of the model's times, if its spec does not say."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.amount is None) == (self.amount_column is None):
            raise ValueError('give either "amount" or "amount_column"')
        if self.free_months >= self.term_months:
            raise ValueError("the term must be longer than the free months")
        return self


@dataclass(frozen=True, eq=False)
class Payoffs:
    """Present values, as (repaid or defaulted, month of exit). Profit is linear in the amount."""

    per_unit: Floats
    fixed: Floats

    def of(self, amounts: Floats) -> Floats:
        """(2, loans, months)."""
        return self.per_unit[:, None] * amounts[:, None] + self.fixed[:, None]


def monthly(rate: float) -> float:
    return float(np.expm1(np.log1p(rate) / 12))


def payoffs(terms: ProfitTerms) -> Payoffs:
    """Each matrix below is (month of exit, month of the cash flow); flows come at a month's end."""
    month = np.arange(1, terms.term_months + 1)
    end, discount = month[:, None], (1 + monthly(terms.discount_rate)) ** -month.astype(float)
    alive, billed = month <= end, (month <= end) & (month > terms.free_months)
    funding = terms.discount_rate if terms.funding_rate is None else terms.funding_rate
    if terms.repayment == "over-life":
        balance = _annuity_balance(terms, month, end)
        # A bad loan pays up to its last month, but only so much that the loss is left.
        bad, paid, lost = terms.lgd + (1 - terms.lgd) * balance, billed, np.array(terms.lgd)
    else:
        balance = bad = _scheduled_balance(terms, month)
        paid, lost = billed & (month < end), terms.lgd * balance
    per_unit, fixed = [], []
    for owed, paying, loss in (balance, billed, 0.0), (bad, paid, lost):
        margin = owed * (monthly(terms.interest_rate) * paying - monthly(funding) * alive)
        per_unit.append(margin @ discount - loss * discount)
        running = (terms.monthly_fee * paying - terms.monthly_cost * billed) @ discount
        fixed.append(running + terms.opening_fee - terms.opening_cost)
    return Payoffs(np.array(per_unit), np.array(fixed))


def _scheduled_balance(terms: ProfitTerms, month: np.ndarray) -> Floats:
    """During each month, of 1 lent."""
    if terms.repayment == "bullet":
        return np.ones(len(month))
    return _annuity_balance(terms, month, np.array(terms.term_months))


def _annuity_balance(terms: ProfitTerms, month: np.ndarray, end: np.ndarray) -> Floats:
    """Equal repayments of principal are an annuity at no interest."""
    payments = np.maximum(end - terms.free_months, 1)
    left = np.clip(end - month + 1, 0, payments)
    left = np.where(month <= terms.free_months, payments, left)
    force = 0.0 if terms.repayment == "straight-line" else np.log1p(terms.interest_rate) / 12
    share = np.expm1(-force * left) / np.expm1(-force * payments) if force else left / payments
    return np.asarray(share)


def break_even(profits: Floats) -> Floats:
    """The month, along the last axis, in which an exit stops making a loss. NaN if none does.

    An opening fee can cover the first free months and not the later ones, so the last turn counts.
    """
    turns = np.diff((profits >= 0).astype(np.int8), prepend=0) == 1
    return np.where(turns.any(axis=-1), turns.shape[-1] - turns[..., ::-1].argmax(axis=-1), np.nan)
