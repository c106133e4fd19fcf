"""Applications as the arrays that are fitted, and the fit of each equation by itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import linalg

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.errors import InputError, Problem
from tailwatch.models.formulas import Design, learn_design, parse_formula
from tailwatch.models.hazard.identification import refuse_separation, triangle
from tailwatch.models.hazard.newton import Peak, maximise
from tailwatch.models.hazard.outcomes import Outcomes
from tailwatch.models.selection.applications import AnySpec, Applications
from tailwatch.models.selection.likelihood import Block, Side, alone
from tailwatch.models.selection.spec import RHO, SELECTION, SIGMA
from tailwatch.models.timeseries.sample import Mask

MOST_ENTRIES = 100_000_000
_BLOCK_ROWS = 4096


@dataclass(frozen=True, eq=False)
class Equation:
    design: Design
    matrix: Floats
    """(rows, terms), in the file's units. For survival, −ln t is added as the last."""
    upper: Floats
    """The blocks' columns are orthonormal, so that no unit or offset of a covariate costs
    precision. Their coefficients are `upper` times the terms'."""
    inverse: Floats
    alone: Peak


@dataclass(frozen=True, eq=False)
class Sample:
    applications: Applications
    selection: Equation
    outcome: Equation
    rejected: list[Side]
    granted: list[Block]

    @property
    def offset(self) -> float:
        """What turns the blocks' log-likelihood into that of ln t."""
        found = self.applications
        exact = 0 if found.times is None else found.defaulted.sum()
        return float(-exact * np.log(self.outcome.upper[-1, -1]))


def prepare(spec: AnySpec, found: Applications) -> Sample:
    loans = found.rows.take(found.granted)
    first = learn_design(parse_formula(spec.selection), found.rows)
    second = learn_design(parse_formula(spec.outcome), loans)
    _check(first, second, found)
    x1, x2, names = first.matrix(found.rows), second.matrix(loans), second.names
    if found.times is None:
        ends = {1: found.defaulted, -1: ~found.defaulted}
    else:
        x2, names = np.column_stack([x2, -np.log(found.times)]), (*names, "the time")
        ends = {0: found.defaulted, 1: ~found.defaulted}
    places = np.flatnonzero(found.granted)
    own = [(sign, piece) for sign, mask in ends.items() for piece in _pieces(mask)]
    applied = [(1, places[piece]) for _, piece in own]
    applied += [(-1, piece) for piece in _pieces(~found.granted)]
    selection, decisions = _equation("granting equation", first, first.names, x1, applied)
    outcome, outcomes = _equation("outcome equation, for granted loans", second, names, x2, own)
    blocks = [Block(one.matrix, two) for one, two in zip(decisions, outcomes, strict=False)]
    return Sample(found, selection, outcome, decisions[len(own) :], blocks)


def _pieces(mask: Mask) -> Iterator[Ints]:
    if len(places := np.flatnonzero(mask)):
        yield from np.array_split(places, -(-len(places) // _BLOCK_ROWS))


def _check(first: Design, second: Design, found: Applications) -> None:
    for name in second.names:
        if name in (RHO, SIGMA) or name.startswith(SELECTION):
            cause = f'"{name}" would name two things. For a column, write I(x).'
            raise InputError(Problem(cause=cause, code="reserved_name"))
    if (entries := len(found.rows) * (len(first.names) + len(second.names))) > MOST_ENTRIES:
        raise InputError(
            f"Rows times coefficients come to {entries:,}, and the limit is {MOST_ENTRIES:,}. Use "
            "fewer categories, or a random sample of the applications."
        )
    if (loans := len(found.defaulted)) <= len(second.names) + 2:
        raise InputError(f"{loans} granted loans are too few for {len(second.names)} coefficients.")


def _equation(
    title: str,
    design: Design,
    names: tuple[str, ...],
    matrix: Floats,
    pieces: list[tuple[int, Ints]],
) -> tuple[Equation, list[Side]]:
    try:
        upper = triangle(matrix, names) / np.sqrt(len(matrix))
        upper *= np.sign(np.diag(upper))[:, None]
        inverse = linalg.solve_triangular(upper, np.eye(len(names)))
        sides = [Side(inverse.T @ matrix[piece].T, sign) for sign, piece in pieces]
        start = np.zeros(len(names))
        start[-1] = any(not each.sign for each in sides)  # For survival, this is least squares.
        peak = maximise(partial(alone, sides), start)
        assert peak is not None
        # A known time holds its index from both sides.
        pulls = [
            Outcomes(sign > 0, side.matrix.T, np.empty(0), np.empty(0, dtype=np.int64))
            for side in sides
            for sign in ([side.sign] if side.sign else [-1, 1])
        ]
        refuse_separation(pulls, peak, upper, names)
    except InputError as error:
        problems = [
            each.model_copy(update={"cause": f"In the {title}: {each.cause}"})
            for each in error.problems
        ]
        raise InputError(problems) from None
    if not peak.converged:
        raise InputError(
            f"The {title} has no best fit, even by itself. Look for a term that nearly tells the "
            "result, or for extreme values."
        )
    return Equation(design, matrix, upper, inverse, peak), sides
