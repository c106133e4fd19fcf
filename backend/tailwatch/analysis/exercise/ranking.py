"""Which banks are most at risk, and under which scenario."""

from dataclasses import dataclass

from tailwatch.analysis.exercise.balance import Balance
from tailwatch.analysis.exercise.results import BankOutcome, ExerciseResult


@dataclass(frozen=True)
class Standing:
    """One bank under one scenario."""

    bank: str
    scenario: str
    outcome: BankOutcome
    balance: Balance | None

    @property
    def room_used(self) -> float | None:
        """The share of its room above the hurdle that the bank loses in the tail."""
        capital, balance = self.outcome.capital, self.balance
        if not (capital and balance and balance.headroom > 0):
            return None
        fall = balance.opening_ratio - capital.lowest_tail_ratio.value
        return fall * balance.denominator / balance.headroom

    @property
    def risk(self) -> tuple[float, ...]:
        """By the chance of a breach, then the room used; without capital, last and by loss rate."""
        loss, capital = self.outcome.loss, self.outcome.capital
        chance = capital.breach.value if capital and capital.breach.at_most is None else 0.0
        rate = loss.highest.var / loss.exposure if loss.exposure else 0.0
        return bool(capital), round(chance, 9), self.room_used or 0.0, rate


def standings(result: ExerciseResult) -> dict[str, list[Standing]]:
    """By bank, the one most at risk first; each in the scenarios' order."""
    found = [
        [
            Standing(bank, each.scenario, each.banks[bank], result.balances.get(bank))
            for each in result.scenarios
        ]
        for bank in result.scenarios[0].banks
    ]
    found.sort(key=lambda own: worst(own).risk, reverse=True)
    return {own[0].bank: own for own in found}


def worst(own: list[Standing]) -> Standing:
    return max(own, key=lambda each: each.risk)
