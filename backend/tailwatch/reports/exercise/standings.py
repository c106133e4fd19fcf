"""Tables of banks under scenarios."""

from collections.abc import Sequence
from itertools import pairwise

from tailwatch.analysis.exercise.ranking import Standing
from tailwatch.analysis.exercise.results import Chance, ExerciseResult
from tailwatch.analysis.results import Figure, LossFigures
from tailwatch.charts.capital import RATIOS
from tailwatch.formatting import level_label
from tailwatch.reports.sections import Cell, ColumnKind, ReportTable, scaled, table

Row = dict[tuple[str, ColumnKind], Cell]
BOUND: tuple[str, ColumnKind] = ("or", "text")
"""Follows a chance, for the rows where too few draws reach the event to give one."""


def level_of(result: ExerciseResult) -> str:
    return level_label(max(result.spec.levels))


def unit_of(result: ExerciseResult) -> str:
    return result.amount_label or "Amounts as in the files"


def span_of(result: ExerciseResult) -> str:
    first, last, noun = result.periods[0], result.periods[-1], result.frequency.noun
    if first == "1":
        return f"over one {noun}" if last == "1" else f"over {last} {noun}s"
    return f"in {first}" if first == last else f"from {first} to {last}"


def chance_in_words(chance: Chance) -> str:
    if chance.at_most is not None:
        return "Unknown" if chance.at_most == 1 else f"Under {level_label(chance.at_most)}"
    return f"{float(f'{100 * chance.value:.2g}'):.10g}%" if chance.value < 0.995 else "Over 99%"


def loss_cells(loss: LossFigures, level: str) -> Row:
    return {
        ("EL", "estimate"): Figure(value=loss.expected_loss, se=loss.expected_loss_se),
        (f"VaR {level}", "estimate"): Figure(value=loss.highest.var, se=loss.highest.var_se),
    }


def chance_cells(header: str, chance: Chance) -> Row:
    if chance.at_most is None:
        return {(f"{header}, %", "estimate"): scaled(chance, 100), BOUND: None}
    return {(f"{header}, %", "estimate"): None, BOUND: chance_in_words(chance).lower()}


def table_of(rows: Sequence[Row], colours: Sequence[str] = ()) -> ReportTable:
    """Without the columns that no row fills."""
    keys = dict.fromkeys(key for row in rows for key in row)
    filled = {key for row in rows for key, cell in row.items() if cell is not None}
    # A bound says nothing without the header before it.
    filled |= {key for key, after in pairwise(keys) if after == BOUND and after in filled}
    columns = [key for key in keys if key in filled]
    return table(columns, ([row.get(key) for key in columns] for row in rows), colours)


def standing_row(
    result: ExerciseResult, each: Standing, *, with_bank: bool = True, with_scenario: bool = True
) -> Row:
    level, capital, balance = level_of(result), each.outcome.capital, each.balance
    row: Row = {
        ("Bank", "text"): each.bank if with_bank else None,
        ("Scenario", "text"): each.scenario if with_scenario else None,
        **loss_cells(each.outcome.loss, level),
    }
    if capital is None or balance is None:
        return row
    is_mixed = len({own.basis for own in result.balances.values()}) > 1
    capital_cells: Row = {
        ("Ratio", "text"): f"{RATIOS[balance.basis]}, {level_label(balance.hurdle)} hurdle"
        if is_mixed
        else None,
        ("Ratio at start, %", "amount"): 100 * balance.opening_ratio,
        ("Expected low, %", "estimate"): scaled(capital.lowest_expected_ratio, 100),
        ("Tail low, %", "estimate"): scaled(capital.lowest_tail_ratio, 100),
        ("Tail shortfall", "estimate"): capital.tail_shortfall,
        **chance_cells("Breach", capital.breach),
    }
    return row | capital_cells


def standing_note(result: ExerciseResult) -> str:
    note = f"{unit_of(result)}, {span_of(result)}, ± one standard error."
    if not result.balances:
        return note
    hurdles = {RATIOS[each.basis]: each.hurdle for each in result.balances.values()}
    against = "; ".join(f"{name} against {level_label(at)}" for name, at in hurdles.items())
    return (
        f"{note} {against}. A low is the ratio's lowest point: on the expected path, or in the "
        f"tail at {level_of(result)}. The shortfall would lift the tail low to the hurdle."
    )
