"""Enough of an exercise for a list of them, and for the home page."""

from tailwatch.analysis.exercise.ranking import Standing, standings, worst
from tailwatch.analysis.exercise.results import Chance, ExerciseResult
from tailwatch.analysis.exercise.spec import RatioBasis
from tailwatch.analysis.results import Figure, Headline
from tailwatch.record import Record

MOST_AT_RISK = 10


class CapitalHeadline(Record):
    """Ratios are fractions."""

    basis: RatioBasis
    hurdle: float
    opening_ratio: float
    lowest_expected_ratio: Figure
    lowest_tail_ratio: Figure
    tail_shortfall: Figure
    breach: Chance
    room_used: float | None
    """The share of its room above the hurdle that the bank loses in the tail."""


class BankHeadline(Record):
    bank: str
    scenario: str
    """The worst for this bank."""
    exposure: float
    expected_loss: Figure
    var: Figure
    capital: CapitalHeadline | None


class ScenarioHeadline(Record):
    scenario: str
    system: Headline
    any_breach: Chance | None
    expected_in_breach: Figure | None


class ExerciseHeadline(Record):
    amount_label: str
    level: float
    """Of VaR and the tail."""
    periods: list[str]
    warnings: int
    banks: list[str]
    """All of them, the one most at risk first."""
    at_risk: list[BankHeadline]
    """The first ten of those."""
    scenarios: list[ScenarioHeadline]

    @classmethod
    def of(cls, result: ExerciseResult) -> "ExerciseHeadline":
        ranked = standings(result)
        return cls(
            amount_label=result.amount_label,
            level=result.scenarios[0].system.highest.level,
            periods=result.periods,
            warnings=len(result.warnings) + sum(len(each.warnings) for each in result.scenarios),
            banks=list(ranked),
            at_risk=[_bank(worst(own)) for own in list(ranked.values())[:MOST_AT_RISK]],
            scenarios=[
                ScenarioHeadline(
                    scenario=each.scenario,
                    system=Headline.of(each.system, result.draws, result.warnings + each.warnings),
                    any_breach=each.any_breach,
                    expected_in_breach=each.expected_in_breach,
                )
                for each in result.scenarios
            ],
        )


def _bank(standing: Standing) -> BankHeadline:
    loss = standing.outcome.loss
    return BankHeadline(
        bank=standing.bank,
        scenario=standing.scenario,
        exposure=loss.exposure,
        expected_loss=Figure(value=loss.expected_loss, se=loss.expected_loss_se),
        var=Figure(value=loss.highest.var, se=loss.highest.var_se),
        capital=_capital(standing),
    )


def _capital(standing: Standing) -> CapitalHeadline | None:
    capital, balance = standing.outcome.capital, standing.balance
    if not (capital and balance):
        return None
    return CapitalHeadline(
        basis=balance.basis,
        hurdle=balance.hurdle,
        opening_ratio=balance.opening_ratio,
        lowest_expected_ratio=capital.lowest_expected_ratio,
        lowest_tail_ratio=capital.lowest_tail_ratio,
        tail_shortfall=capital.tail_shortfall,
        breach=capital.breach,
        room_used=standing.room_used,
    )
