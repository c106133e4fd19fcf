"""A history's rows as checked spells and covariates."""

from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.duration.dated import dated_spells
from tailwatch.models.duration.likelihood import RUNNING, Spells
from tailwatch.models.duration.spec import COMPETING, DurationSpec
from tailwatch.models.formulas import Design, learn_design
from tailwatch.models.formulas.columns import Rows, label_codes
from tailwatch.models.formulas.learning import incomplete_rows
from tailwatch.models.hazard.identification import triangle
from tailwatch.models.history_data import HistoryData
from tailwatch.models.timeseries.sample import Mask
from tailwatch.models.timeseries.variables import quoted
from tailwatch.spec import suggest

SHORTEST, LONGEST = 1e-12, 1e15


@dataclass(frozen=True, eq=False)
class Sample:
    """Each list has an entry for each exit."""

    spec: DurationSpec
    rows: Rows
    spells: Spells
    designs: list[Design]
    matrices: list[Floats]
    triangles: list[Floats]
    notices: tuple[str, ...]


def refuse(code: str, cause: str) -> NoReturn:
    raise InputError(Problem(cause=cause, code=code))


def complete_rows(spec: DurationSpec, rows: Rows) -> Mask:
    """Those with every covariate."""
    complete = np.ones(len(rows), dtype=bool)
    for formula in spec.formulas:
        for absent in incomplete_rows(formula, rows).values():
            complete &= ~absent
    return complete


def sample_of(spec: DurationSpec, data: HistoryData) -> Sample:
    rows, notices = Rows(data.table, data.row_numbers), []
    if spec.missing == "drop" and not (complete := complete_rows(spec, rows)).all():
        notices.append(f"{(~complete).sum():,} rows lack a covariate and were left out.")
        rows = rows.take(complete)
    spells = dated_spells(spec, rows, notices) if spec.dates else _spells(spec, rows)
    if not (seen := spells.last_seen > 0).all():
        notices.append(f"{(~seen).sum():,} running loans of age 0 tell nothing and were left out.")
        rows, spells = rows.take(seen), spells.take(seen)
    if spec.time is not None and spec.event is None:
        notices.append("No column of events was named, so every loan is taken to have ended.")
    for number, name in enumerate(spec.exit_names):
        if not (spells.exit == number).any():
            refuse("no_exits", f"The history has no {name}, so there is nothing to explain.")
    if not spells.lower.any():
        refuse("no_survivors", "Every lower bound is 0, so no loan is known to have lasted at all.")
    designs = [learn_design(formula, rows) for formula in spec.formulas]
    matrices = [np.ascontiguousarray(each.matrix(rows)) for each in designs]
    for number, design in enumerate(designs):
        _refuse_reserved_names(design)
        _refuse_empty_categories(design, rows, spells.exit == number, spec.exit_names[number])
    triangles = [triangle(m, each.names) for m, each in zip(matrices, designs, strict=True)]
    return Sample(spec, rows, spells, designs, matrices, triangles, tuple(notices))


def _spells(spec: DurationSpec, rows: Rows) -> Spells:
    first, last = ("time", "time") if spec.time is not None else ("lower", "upper")
    lower, upper = _times(spec, rows, first), _times(spec, rows, last)
    advice = "; write 0 for a loan that is only known to have ended" * (first == "lower")
    rows.refuse(np.isnan(lower), getattr(spec, first), f"is empty{advice}", "missing_time")
    rows.refuse(upper < lower, spec.upper, "is below the lower bound", "reversed_bounds")
    ended, other = ~np.isnan(upper), np.zeros(len(rows), dtype=bool)
    if spec.competing is not None:
        other = _marked(spec, rows, "competing")
        cause = "marks an exit, but the upper bound is empty"
        rows.refuse(other & ~ended, spec.competing, cause, "exit_without_time")
    if spec.event is not None:
        own = _marked(spec, rows, "event")
        rows.refuse(own & other, spec.competing, "the loan is marked for both exits", "two_exits")
        ended = own | other
    cause = "an exit at time 0 has no logarithm; give it bounds, from 0 to the first period's end"
    rows.refuse(ended & (upper == 0), getattr(spec, last), cause, "zero_time")
    return Spells(lower, np.where(ended, upper, np.inf), np.where(ended, other, RUNNING))


def _times(spec: DurationSpec, rows: Rows, key: str) -> Floats:
    name = getattr(spec, key)
    if rows.column(name, key).dtype.is_temporal():
        cause = 'holds dates, not the time since each loan began; name it under "dates" instead'
        raise InputError(Problem(cause=cause, column=name, code="not_a_number"))
    if key == "upper" and rows.kind(name) == "text":
        endless = rows.labels(name).str.contains(r"(?i)^\+?(inf|infinity|∞)$").fill_null(False)
        rows.refuse(endless.to_numpy(), name, "leave it empty for a running loan", "not_a_number")
    values = rows.values(name)
    rows.refuse(values < 0, name, "is negative", "negative_time")
    extreme = (values > LONGEST) | ((values > 0) & (values < SHORTEST))
    rows.refuse(extreme, name, "is too large or too small to be a time", "extreme_time")
    return values


def _marked(spec: DurationSpec, rows: Rows, key: str) -> Mask:
    name, label = getattr(spec, key), getattr(spec, f"{key}_value")
    rows.column(name, key)
    present = rows.labels(name).drop_nulls().unique().sort().to_list()
    if label is not None and label in present:
        return np.asarray(rows.labels(name).eq_missing(label).to_numpy())
    if label is not None:
        cause = f'no row has "{label}"; {suggest(label, present)}'
    elif set(present) <= {"0", "1", "True", "False"}:
        values = rows.values(name)
        rows.refuse(np.isnan(values), name, "is empty; write 1 or 0", "missing_event")
        return values.astype(bool)
    else:
        cause = "holds more than yes and no. Which value marks the exit?"
    option, choices = f"{key}_value", tuple(present[:20])
    raise InputError(
        Problem(cause=cause, column=name, code="unknown_exit", option=option, choices=choices)
    )


def _refuse_reserved_names(design: Design) -> None:
    for name in design.names:
        if name == "sigma" or name.startswith((COMPETING, "piece[")):
            refuse("reserved_name", f'"{name}" would name two things. Rename the column.')


def _refuse_empty_categories(design: Design, rows: Rows, left: Mask, exit: str) -> None:
    """The commonest separation, which would not be named if it lay in the reference level."""
    for name in dict.fromkeys(parts[0].factor for parts in design.columns if len(parts) == 1):
        if levels := design.factors[name].levels:
            codes = label_codes(design.evaluator(rows).labels(design.factors[name].node), levels)
            counts = np.bincount(codes[left], minlength=len(levels))
            if empty := [level for level, count in zip(levels, counts, strict=True) if not count]:
                refuse(
                    "separation",
                    f"{name} has no {exit} in {quoted(empty)}, so the time to it would be "
                    "infinite there (separation). Join such a category to another with "
                    "merge(x, 'kept', 'joined'), use wider bands, or remove the term.",
                )
