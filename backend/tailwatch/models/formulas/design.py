"""A design: all that is needed to turn new rows into the columns that a model was fitted on."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from tailwatch.engine.arrays import Floats
from tailwatch.models.formulas.columns import ColumnKind, Rows, label_codes, refuse_unknown
from tailwatch.models.formulas.evaluation import Evaluator, is_category
from tailwatch.models.formulas.expressions import LEARNT, Node, parse_expression
from tailwatch.models.timeseries.regression import INTERCEPT
from tailwatch.models.timeseries.results import Range
from tailwatch.models.timeseries.sample import Mask
from tailwatch.record import Record


class Factor(Record):
    expression: str
    levels: tuple[str, ...] | None = None
    """Of a category, in order."""
    seen: Range | None = None
    """Of a number, in the rows fitted."""

    @property
    def node(self) -> Node:
        return parse_expression(self.expression)


class Part(Record):
    factor: str
    level: str | None = None
    against_reference: bool = False

    @property
    def name(self) -> str:
        if self.level is None:
            return self.factor
        return f"{self.factor}[{'T.' * self.against_reference}{self.level}]"


class Design(Record):
    format_version: Literal[1] = 1
    inputs: dict[str, ColumnKind]
    """The table's columns that it reads."""
    factors: dict[str, Factor]
    learnt: dict[str, tuple[float, float]]
    """By transform: the bounds of `winsorize`; the mean and divisor of `center` and `scale`."""
    columns: tuple[tuple[Part, ...], ...]
    """Each is the product of its parts."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, factor in self.factors.items():
            node, levels = factor.node, factor.levels
            if not set(node.columns) <= set(self.inputs):
                raise ValueError(f'"{name}" reads a column that is not among the inputs')
            if name != node.text and (node.operation, node.columns) != ("column", (name,)):
                raise ValueError(f'"{name}" is not the name of its expression')
            if any(e.operation in LEARNT and e.text not in self.learnt for e in node.walk()):
                raise ValueError(f'the figures that "{name}" took from the data are missing')
            if is_category(node, self.inputs) != bool(levels):
                raise ValueError(f'"{name}" must have levels if it is a category, and only then')
            if levels and len(set(levels)) < len(levels):
                raise ValueError(f'a level of "{name}" occurs twice')
        for part in (part for column in self.columns for part in column):
            known = self.factors.get(part.factor)
            if known is None or part.level not in (known.levels or (None,)):
                raise ValueError(f'"{part.name}" is not among the factors and their levels')
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(":".join(part.name for part in each) or INTERCEPT for each in self.columns)

    def reading(self, column: str) -> list[int]:
        """The design's columns that depend on one of the table's."""
        uses = {name for name, each in self.factors.items() if column in each.node.columns}
        return [at for at, parts in enumerate(self.columns) if uses & {p.factor for p in parts}]

    def evaluator(self, rows: Rows) -> Evaluator:
        return Evaluator(rows, self.inputs, dict(self.learnt))

    def knows(self, rows: Rows) -> Mask:
        """The rows whose categories are all known."""
        known = np.ones(len(rows), dtype=bool)
        for factor in self.factors.values():
            if factor.levels:
                known &= label_codes(self.evaluator(rows).labels(factor.node), factor.levels) >= 0
        return known

    def matrix(self, rows: Rows, only: Sequence[int] | None = None) -> Floats:
        """(rows, columns). A missing value or an unknown category is refused by name."""
        columns = self.columns if only is None else [self.columns[at] for at in only]
        used = dict.fromkeys(part.factor for parts in columns for part in parts)
        found = {name: self._evaluate(self.factors[name], rows) for name in used}
        matrix = np.ones((len(rows), len(columns)), order="F")
        for at, parts in enumerate(columns):
            for part in parts:
                values, levels = found[part.factor], self.factors[part.factor].levels
                matrix[:, at] *= values == levels.index(part.level) if levels else values
        return matrix

    def _evaluate(self, factor: Factor, rows: Rows) -> Floats:
        node, evaluator = factor.node, self.evaluator(rows)
        if factor.levels:
            labels = evaluator.labels(node)
            refuse_unknown(rows, labels, factor.levels, node.columns[0])
            codes = label_codes(labels, factor.levels)
            values = np.where(codes < 0, np.nan, codes)
        else:
            values = evaluator.values(node)
        if (absent := np.isnan(values)).any():
            for name in node.columns:
                empty = absent & evaluator.absent(parse_expression(f"`{name}`"))
                rows.refuse(empty, name, "is empty, and the model needs it", "missing_covariate")
        return values
