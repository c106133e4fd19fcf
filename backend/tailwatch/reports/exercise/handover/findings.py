"""The findings in plain sentences, each worked out from the figures."""

from collections.abc import Iterator, Sequence
from itertools import islice

from tailwatch.analysis.exercise.ranking import Standing, standings, worst
from tailwatch.analysis.exercise.results import ExerciseResult
from tailwatch.analysis.exercise.why.query import ContributionQuery, contributions
from tailwatch.analysis.results import Figure
from tailwatch.charts.capital import RATIOS
from tailwatch.formatting import level_label
from tailwatch.portfolio import NOT_GIVEN
from tailwatch.reports.exercise.handover.cells import roughly
from tailwatch.reports.exercise.handover.change import changes
from tailwatch.reports.exercise.handover.contents import focus
from tailwatch.reports.exercise.handover.words import (
    amount,
    counted,
    is_short,
    listed,
    one_stop,
    under,
)
from tailwatch.reports.exercise.standings import chance_in_words, level_of, span_of
from tailwatch.reports.exercise.view import ExerciseView

BANKS_TOLD, LARGE_BORROWER = 3, 0.05
"""A borrower is named from this share of the tail loss."""
Ranked = dict[str, list[Standing]]


def scope(view: ExerciseView) -> str:
    result, first = view.result, view.result.scenarios[0]
    several = len(result.scenarios) > 1
    return (
        f"Credit losses of {counted(len(first.banks), 'bank')} on exposures of "
        f"{amount(result, first.system.exposure)}, {span_of(result)}"
        f"{f', under {len(result.scenarios)} scenarios' * several}, by a {result.model.kind} "
        f"model. The tail is the {level_of(result)} level: a worse outcome has a chance of "
        f"{level_label(1 - max(result.spec.levels))}{', given the scenario' * several}."
        + " Amounts are in the files' own unit, which was not stated."
        * (not result.amount_label)
    )


def findings(view: ExerciseView) -> dict[str, list[str]]:
    """Paragraphs, under their headings."""
    result, ranked = view.result, standings(view.result)
    first = [worst(own) for own in islice(ranked.values(), BANKS_TOLD)]
    found = {
        "Capital": list(_capital(result, ranked)),
        "Most at risk, and why" if result.balances else "The highest loss rates, and why": [
            " ".join([_bank(result, each), *_drivers(view, each.scenario, each.bank)])
            for each in first
        ],
        "All banks together": [_system(view)] if len(ranked) > 1 else [],
        "What has changed": list(changes(view)),
    }
    return {heading: list(map(one_stop, own)) for heading, own in found.items() if own}


def _capital(result: ExerciseResult, ranked: Ranked) -> Iterator[str]:
    if not result.balances:
        yield "No bank's capital was given, so the exercise shows losses and no breaches."
        return
    if below := [bank for bank, each in result.balances.items() if each.headroom < 0]:
        yield f"Below the hurdle before any loss: {listed(below)}."
    safe = []
    for at, scenario in sorted(
        enumerate(result.scenarios), key=lambda pair: -pair[1].system.highest.var
    ):
        every = [own[at] for own in ranked.values()]
        if any(map(is_short, every)):
            yield _shortfalls(result, every)
        else:
            safe.append(scenario.scenario)
    if safe:
        where = f" under {listed(safe, most=len(safe))}" if len(result.scenarios) > 1 else ""
        whose = " whose capital is known" * (len(result.balances) < len(ranked))
        yield f"No bank{whose} falls below its hurdle{where}, even in the tail."
    if not any(each.figures.pre_provision_income for each in result.balances.values()):
        yield "No income is counted, so every loss falls on capital in full."
    if unknown := [bank for bank in ranked if bank not in result.balances]:
        yield f"Not assessed, as no capital was given: {listed(unknown)}."


def _shortfalls(result: ExerciseResult, every: Sequence[Standing]) -> str:
    """Of one scenario."""
    ranked = sorted(every, key=lambda each: each.risk, reverse=True)
    known = [(e.bank, e.outcome.capital, e.balance) for e in ranked]
    capitals = {bank: (own, balance) for bank, own, balance in known if own and balance}
    short = {b: own.tail_shortfall for b, (own, _) in capitals.items() if own.tail_shortfall.value}
    expected = [b for b, (own, _) in capitals.items() if own.expected_path_shortfall.value > 0]
    close = [
        bank
        for bank, (own, balance) in capitals.items()
        if abs(own.lowest_tail_ratio.value - balance.hurdle) < 2 * own.lowest_tail_ratio.se
    ]
    # The banks share their draws, so their errors are added, not their squares.
    total = amount(result, sum(e.value for e in short.values()), sum(e.se for e in short.values()))
    is_one = len(short) == 1
    words = (
        f"In the tail{under(result, every[0].scenario)}, {len(short)} of "
        f"{counted(len(capitals), 'bank')} {'falls' if is_one else 'fall'} below the hurdle: "
        f"{listed(list(short))}. {'Its shortfall is' if is_one else 'Their shortfalls add up to'} "
        f"{total}. "
    )
    if expected:
        words += f"Expected losses alone are enough for {listed(expected)}."
    else:
        words += "With losses as expected, none does."
    if close:
        words += f" Too near the hurdle for the draws to settle on which side: {listed(close)}."
    return words


def _bank(result: ExerciseResult, each: Standing) -> str:
    loss, capital, balance = each.outcome.loss, each.outcome.capital, each.balance
    words = (
        f"{each.bank}{under(result, each.scenario)} is expected to lose "
        f"{amount(result, loss.expected_loss, loss.expected_loss_se)}, and loses "
        f"{amount(result, loss.highest.var, loss.highest.var_se)} in the tail."
    )
    if not (capital and balance):
        return words
    ratio = RATIOS[balance.basis]
    words += (
        f" Its {ratio if ratio[:2].isupper() else ratio.lower()} starts at "
        f"{_percent(Figure(value=balance.opening_ratio, se=0))}, and its low point in the tail is "
        f"{_percent(capital.lowest_tail_ratio)}, against a hurdle of {level_label(balance.hurdle)}."
    )
    if balance.headroom < 0:
        words += " It is in breach already"
    else:
        words += f" The chance of a breach is {chance_in_words(capital.breach).lower()}"
    lack = capital.tail_shortfall
    return (
        words
        + f", and the shortfall is {amount(result, lack.value, lack.se)}" * is_short(each)
        + "."
    )


def _system(view: ExerciseView) -> str:
    result, name = view.result, focus(view.result)
    own = next(each for each in result.scenarios if each.scenario == name)
    loss, first = own.system, result.scenarios[0]
    words = [
        f"The system{under(result, name)} is expected to lose "
        f"{amount(result, loss.expected_loss, loss.expected_loss_se)}, and loses "
        f"{amount(result, loss.highest.var, loss.highest.var_se)} in the tail."
    ]
    if own is not first:
        base = first.system
        words.append(
            f"Under {first.scenario} the figures are "
            f"{amount(result, base.expected_loss, base.expected_loss_se)} and "
            f"{amount(result, base.highest.var, base.highest.var_se)}."
        )
    if own.any_breach and all(each.headroom >= 0 for each in result.balances.values()):
        chance = chance_in_words(own.any_breach).lower()
        words.append(f"The chance that any bank breaches{under(result, name)} is {chance}.")
    return " ".join([*words, *_drivers(view, name, None)])


def _drivers(view: ExerciseView, scenario: str, bank: str | None) -> Iterator[str]:
    """Shares are of ES, the mean loss beyond the tail's level, since those add up."""
    columns = contributions(
        view.result, view.table, ContributionQuery(scenario=scenario, bank=bank, limit=1)
    ).columns
    drivers = view.result.drivers
    own = drivers.bank_concentration[bank] if bank else drivers.concentration
    for by in ("sector", "borrower") if bank else ("sector", "bank", "borrower"):
        if by not in columns:
            continue
        query = ContributionQuery(scenario=scenario, bank=bank, by=by, limit=1)
        page = contributions(view.result, view.table, query)
        if page.total < 2 or page.whole.es.value <= 0 or page.items[0].label == NOT_GIVEN:
            continue
        top, whole = page.items[0], page.whole
        share = Figure(value=top.es.value / whole.es.value, se=top.es.se / whole.es.value)
        # A pool or a sector total is a row among the borrowers, but is no borrower.
        is_name = any(e.label == top.label and e.exposure > top.exposure / 1.5 for e in own.largest)
        if by != "borrower" or (is_name and share.value >= LARGE_BORROWER):
            yield (
                f"The {by} that adds most, {top.label}, has {_share(top.exposure / whole.exposure)}"
                f" of the exposure and {_share(share.value, share.se)} of the tail losses."
            )


def _share(value: float, se: float = 0.0) -> str:
    if 0.995 <= value < 1:
        return "over 99%"
    return f"{roughly(100 * value, max(100 * se, 1.0))}%"


def _percent(ratio: Figure) -> str:
    return f"{roughly(100 * ratio.value, 100 * ratio.se)}%"
