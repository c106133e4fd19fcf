"""Each bank's capital, and the ratio that it is held to."""

from collections.abc import Mapping

import numpy as np

from tailwatch.analysis.exercise.inputs import ExerciseInputs
from tailwatch.analysis.exercise.spec import Hurdles, RatioBasis
from tailwatch.banks import BankFigures
from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.timeseries.variables import quoted
from tailwatch.record import Record

MOST_NAMED = 5
PLAUSIBLE_LEVERAGE = (0.05, 200)
"""Exposure over capital. Outside this, the two are likely in different units."""


class Balance(Record):
    figures: BankFigures
    basis: RatioBasis
    denominator: float
    hurdle: float

    @classmethod
    def of(cls, figures: BankFigures, hurdles: Hurdles) -> "Balance":
        basis: RatioBasis = "leverage_ratio" if figures.total_assets else "capital_left"
        basis = "cet1_ratio" if figures.rwa else basis
        denominator = figures.rwa or figures.total_assets or figures.cet1
        hurdle = getattr(hurdles, basis)
        return cls(figures=figures, basis=basis, denominator=denominator, hurdle=hurdle)

    @property
    def opening_ratio(self) -> float:
        return self.figures.cet1 / self.denominator

    @property
    def headroom(self) -> float:
        """What the bank can lose, net of income, before it is below its hurdle."""
        return self.figures.cet1 - self.hurdle * self.denominator

    def income(self, periods: int, per_year: int) -> Floats:
        """Up to and including each period."""
        return (self.figures.pre_provision_income or 0.0) * np.arange(1.0, periods + 1) / per_year


def balances(
    exposures: Mapping[str, float], inputs: ExerciseInputs, notices: list[str], warnings: list[str]
) -> dict[str, Balance]:
    """Names are matched whatever their case and spacing."""
    given: dict[str, BankFigures] = {}
    for each in inputs.banks:
        if given.setdefault(folded(each.bank), each) is not each:
            raise InputError(f'There are several sets of capital figures for "{each.bank}".')
    spellings: dict[str, str] = {}
    for name in exposures:
        if (other := spellings.setdefault(folded(name), name)) != name:
            raise InputError(f'The portfolios spell one bank both "{other}" and "{name}".')
    found = {
        name: Balance.of(given[folded(name)], inputs.spec.hurdles)
        for name in exposures
        if folded(name) in given
    }
    if missing := [name for name in exposures if name not in found]:
        warnings.append(f"There is no capital for {_some(missing)}, so no breach is counted there.")
    low, high = PLAUSIBLE_LEVERAGE
    if odd := [n for n, each in found.items() if not low < exposures[n] / each.figures.cet1 < high]:
        warnings.append(
            f"The exposure of {_some(odd)} is under {low:g} or over {high} times the capital. "
            "Check that both are in the same unit."
        )
    if below := [name for name, each in found.items() if each.headroom < 0]:
        warnings.append(f"Below the hurdle from the start, and so in breach: {_some(below)}.")
    if idle := [name for name, each in found.items() if each.figures.pre_provision_income is None]:
        who = "any bank" if len(idle) == len(exposures) > 1 else _some(idle)
        notices.append(f"No pre-provision income was given for {who}, so none absorbs losses.")
    return found


def folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _some(names: list[str]) -> str:
    more = len(names) - MOST_NAMED
    return quoted(names[:MOST_NAMED]) + f" and {more} more" * (more > 0)
