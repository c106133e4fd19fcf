"""A bank's capital and what it is measured against, at one date."""

from datetime import date
from typing import Annotated, TypeAlias

from pydantic import Field, FiniteFloat

from tailwatch.portfolio import AmountUnit
from tailwatch.spec import Name, Spec

_Amount: TypeAlias = Annotated[FiniteFloat, Field(gt=0)]


class BankFigures(Spec):
    """Amounts are in the currency and unit of the bank's portfolios."""

    bank: Name
    as_of: date | None = None
    cet1: _Amount
    rwa: _Amount | None = None
    """Risk-weighted assets."""
    total_assets: _Amount | None = None
    pre_provision_income: FiniteFloat | None = None
    """A year's, before credit losses."""
    currency: str | None = None
    unit: AmountUnit | None = None
