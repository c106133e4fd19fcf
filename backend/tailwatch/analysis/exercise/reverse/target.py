"""Whose loss is sought, and how much of it reaches the target in each period."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tailwatch.analysis.exercise.balance import folded
from tailwatch.analysis.exercise.reverse.results import ReverseSpec
from tailwatch.analysis.exercise.setting import Setting
from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.formatting import exact
from tailwatch.spec import suggest

NAME_LENGTH = 120


@dataclass(frozen=True, eq=False)
class Target:
    bank: str | None
    limits: Floats
    """(periods,): for the loss so far. Infinite in a period that does not count."""
    amount: str | None
    """In words. None for a hurdle."""
    starts_below: bool = False

    @classmethod
    def of(cls, setting: Setting, spec: ReverseSpec) -> "Target":
        bank, periods = bank_named(setting.banks, spec.bank), len(setting.periods)
        if spec.amount is not None:
            limits = np.append(np.full(periods - 1, np.inf), spec.amount)
            return cls(bank, limits, in_amount(spec.amount, setting.amount_label, 6))
        names = [bank] if bank else setting.banks
        if missing := [name for name in names if name not in setting.balances]:
            raise InputError(
                f'There is no capital for "{missing[0]}", and so no hurdle. Ask for an amount.'
            )
        balances = [setting.balances[name] for name in names]
        headroom = sum(each.headroom for each in balances)
        income = np.sum([e.income(periods, setting.frequency.per_year) for e in balances], axis=0)
        return cls(bank, headroom + income, None, headroom <= 0)

    @property
    def who(self) -> str:
        return self.bank or "the system"

    @property
    def deed(self) -> str:
        """What the path does."""
        return (
            f"costs {self.who} {self.amount}" if self.amount else f"takes {self.who} to its hurdle"
        )

    @property
    def scenario_name(self) -> str:
        who = self.who[:NAME_LENGTH]
        said = f"{who} loses {self.amount}" if self.amount else f"{who} at its hurdle"
        return " ".join(f"Reverse: {said}".split())[: NAME_LENGTH + 60]

    @property
    def periods(self) -> list[int]:
        """Those worth trying. Losses only add up, so a later limit that is no higher wins."""
        limits = self.limits
        return [t for t, own in enumerate(limits) if own < limits[t + 1 :].min(initial=np.inf)]


def in_amount(value: float, label: str, digits: int = 4) -> str:
    return f"{exact(value, digits)} {label}".strip()


def one_in(probability: float) -> str:
    """To two digits, which is more than a model's tail deserves."""
    if probability < 1e-9:
        return "less than 1 in a billion"
    return f"1 in {exact(float(f'{1 / probability:.2g}'))}"


def bank_named(banks: Sequence[str], asked: str | None) -> str | None:
    if asked is None:
        return banks[0] if len(banks) == 1 else None
    for name in banks:
        if folded(name) == folded(asked):
            return name
    raise InputError(f'The exercise has no bank "{asked}"; {suggest(asked, banks)}')
