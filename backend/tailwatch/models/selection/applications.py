"""A table of applications as checked decisions and outcomes."""

from dataclasses import dataclass

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.formulas import Formula, parse_formula
from tailwatch.models.formulas.columns import Rows, missing_values
from tailwatch.models.formulas.evaluation import Evaluator
from tailwatch.models.formulas.expressions import parse_expression, refuse
from tailwatch.models.formulas.learning import incomplete_rows
from tailwatch.models.hazard.timeline import days_of
from tailwatch.models.history_data import HistoryData
from tailwatch.models.selection.placeholders import without_placeholders
from tailwatch.models.selection.spec import (
    SelectionDates,
    SelectionProbitSpec,
    SelectionSurvivalSpec,
)
from tailwatch.models.timeseries.sample import Mask
from tailwatch.series.periods import EPOCH

AnySpec = SelectionProbitSpec | SelectionSurvivalSpec


@dataclass(frozen=True, eq=False)
class Applications:
    rows: Rows
    granted: Mask
    defaulted: Mask
    """One for each granted loan, as are the times."""
    times: Floats | None


def read_applications(spec: AnySpec, data: HistoryData, notices: list[str]) -> Applications:
    selection, outcome = parse_formula(spec.selection), parse_formula(spec.outcome)
    rows = Rows(data.table, data.row_numbers)
    if not len(rows):
        raise InputError("The history has no rows.")
    if selection.outcome is None:
        refuse("the left side of selection must name the decision, as in granted ~ income")
    _refuse_leaks(spec, selection, outcome)
    decision = _flags(rows, selection.outcome, "1 is granted and 0 rejected")
    granted = decision == 1
    times_in = outcome.outcome_columns if isinstance(spec, SelectionSurvivalSpec) else ()
    own_columns = (name for name in (*times_in, *outcome.columns) if name not in selection.columns)
    rows = without_placeholders(rows, own_columns, granted, notices)
    loans = rows.take(granted)
    defaults, times, loan_gaps = _outcomes(spec, outcome, loans, notices)

    gaps = incomplete_rows(selection, rows)
    for name, absent in gaps.items():
        if (decision == 0).any() and absent[decision == 0].all():
            cause = "is empty for every rejected applicant, so it can explain only the outcome"
            raise InputError(Problem(cause=cause, code="granted_only", column=name))
    gaps[selection.outcome_columns[0]] = np.isnan(decision)
    for name, absent in (loan_gaps | incomplete_rows(outcome, loans)).items():
        gaps[name] = gaps.get(name, np.zeros(len(rows), dtype=bool)).copy()
        gaps[name][granted] |= absent
    kept = _kept(spec, rows, {n: each for n, each in gaps.items() if each.any()}, granted, notices)
    own = kept[granted]
    found = Applications(
        rows if kept.all() else rows.take(kept),
        granted[kept],
        defaults[own] == 1,
        None if times is None else times[own],
    )
    _refuse_one_sided(found)
    _note_ignored(spec, outcome, rows.take(decision == 0), notices)
    return found


def _refuse_leaks(spec: AnySpec, selection: Formula, outcome: Formula) -> None:
    told = [*outcome.outcome_columns]
    if isinstance(spec, SelectionSurvivalSpec):
        told += [spec.event] if spec.event else []
    if selection.outcome in (outcome.outcome, *(f"`{name}`" for name in told)):
        refuse("the decision and the outcome must be different columns")
    for name in (*selection.columns, *outcome.columns):
        if name in told or name in selection.outcome_columns:
            refuse(f'"{name}" tells the decision or the outcome, so it cannot also explain them')


def _values(rows: Rows, expression: str) -> tuple[Floats, str]:
    node = parse_expression(expression)
    if not len(rows):
        return np.empty(0), node.columns[0]
    if node.operation == "column":  # Also takes yes and no in a column of text.
        return rows.values(node.columns[0]), node.columns[0]
    kinds = {name: rows.kind(name) for name in node.columns}
    return Evaluator(rows, kinds, {}).values(node), node.columns[0]


def _flags(rows: Rows, expression: str, meaning: str) -> Floats:
    try:
        return _checked(rows, *_values(rows, expression), meaning)
    except InputError as error:
        first = error.problems[0]
        if first.code != "not_a_number" or parse_expression(expression).operation != "column":
            raise
        advice = f"For a column of labels, write I({first.column} == 'the label that is 1')."
        cause = f"{first.cause}; {meaning}. {advice}"
        raise InputError(first.model_copy(update={"cause": cause})) from None


def _checked(rows: Rows, values: Floats, name: str, meaning: str) -> Floats:
    bad = (values != 0) & (values != 1) & ~np.isnan(values)
    rows.refuse(bad, name, lambda at: f"is {values[at]:g}, but {meaning}", "not_an_outcome")
    return values


def _outcomes(
    spec: AnySpec, outcome: Formula, loans: Rows, notices: list[str]
) -> tuple[Floats, Floats | None, dict[str, Mask]]:
    """The granted loans' defaults and times, and by column where they are missing."""
    meaning = "1 is a default and 0 is none"
    if isinstance(spec, SelectionSurvivalSpec) and spec.dates:
        if outcome.outcome:
            refuse("the left side of outcome must be empty, because the dates give the time")
        defaults, times = _from_dates(spec.dates, loans, notices)
        return defaults, times, {spec.dates.start: np.isnan(times)}
    if outcome.outcome is None:
        refuse("the left side of outcome must name the column of defaults, or of times")
    if isinstance(spec, SelectionProbitSpec):
        defaults = _flags(loans, outcome.outcome, meaning)
        return defaults, None, {outcome.outcome_columns[0]: np.isnan(defaults)}
    if parse_expression(outcome.outcome).operation.startswith("log"):
        refuse("the left side of outcome must be the time itself; the model takes its logarithm")
    times, name = _values(loans, outcome.outcome)
    advice = "a granted loan's time must be above 0"
    loans.refuse(times <= 0, name, lambda at: f"is {times[at]:g}, but {advice}", "not_a_time")
    if not spec.event:
        notices.append('No "event" is given, so every granted loan counts as ending in default.')
        return np.ones(len(loans)), times, {name: np.isnan(times)}
    loans.column(spec.event, "event")
    defaults = _checked(loans, loans.values(spec.event), spec.event, meaning)
    return defaults, times, {name: np.isnan(times), spec.event: np.isnan(defaults)}


def _from_dates(dates: SelectionDates, loans: Rows, notices: list[str]) -> tuple[Floats, Floats]:
    start = days_of(loans, dates.start, "dates.start")
    default = days_of(loans, dates.default, "dates.default")
    last = np.full(len(loans), float((dates.observed_until - EPOCH).days))
    early = "is not after the loan's start"
    loans.refuse(start >= last, dates.start, "is not before dates.observed_until", "date_order")
    loans.refuse(default <= start, dates.default, early, "date_order")
    failed = default <= last
    if late := np.count_nonzero(default > last):
        notices.append(f"{late:,} defaults after {dates.observed_until} count as sound until then.")
    if dates.end:
        end = days_of(loans, dates.end, "dates.end")
        loans.refuse(end <= start, dates.end, early, "date_order")
        last = np.fmin(last, end)
    return failed.astype(np.float64), np.where(failed, default, last) - start


def _kept(
    spec: AnySpec, rows: Rows, gaps: dict[str, Mask], granted: Mask, notices: list[str]
) -> Mask:
    if not gaps:
        return np.ones(len(rows), dtype=bool)
    if spec.missing == "refuse":
        raise missing_values(rows.numbers, gaps)
    lost = np.logical_or.reduce(list(gaps.values()))
    notices.append(
        f"{lost.sum():,} applications, of which {(lost & granted).sum():,} were granted, lack "
        f"{' or '.join(gaps)} and are left out. Unless they lack it by chance, that biases the fit."
    )
    return np.asarray(~lost)


def _refuse_one_sided(found: Applications) -> None:
    for is_so, code, cause in (
        (not found.granted.any(), "none_granted", "No application was granted."),
        (found.granted.all(), "none_rejected", "The file needs the rejected applications too."),
        (not found.defaulted.any(), "no_defaults", "No granted loan defaulted."),
        (found.times is None and found.defaulted.all(), "no_survivors", "Every loan defaulted."),
    ):
        if is_so:
            raise InputError(Problem(cause=f"{cause} As it is, nothing can be fitted.", code=code))


def _note_ignored(spec: AnySpec, outcome: Formula, rejected: Rows, notices: list[str]) -> None:
    """Empty and 0 are both usual for the rejected. A default there may be a sign of a mix-up."""
    name = spec.event if isinstance(spec, SelectionSurvivalSpec) else outcome.outcome_columns[0]
    is_plain = isinstance(spec, SelectionSurvivalSpec) or outcome.outcome == f"`{name}`"
    if (
        name
        and is_plain
        and (count := (rejected.column(name).cast(float, strict=False) == 1).sum())
    ):
        notices.append(
            f'{count:,} rejected applicants have "{name}" set to 1. That is ignored, but check '
            "that the decision is 1 for granted."
        )
