"""Works out a checked expression on a table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl

from tailwatch.engine.arrays import Floats
from tailwatch.models.formulas.columns import ColumnKind, Rows, number_label, number_labels
from tailwatch.models.formulas.expressions import LEARNT, Node, refuse
from tailwatch.models.timeseries.sample import Mask

_ARITHMETIC: dict[str, Callable[..., Any]] = {
    **{"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "**": np.power},
    **{"log": np.log, "log10": np.log10, "log1p": np.log1p, "exp": np.exp},
    **{"sqrt": np.sqrt, "abs": np.abs},
}
_COMPARISONS: dict[str, Callable[..., Any]] = {
    **{"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal},
    **{"==": np.equal, "!=": np.not_equal},
}


def is_category(node: Node, kinds: Mapping[str, ColumnKind]) -> bool:
    if node.operation == "column":
        return kinds[node.columns[0]] == "text"
    if node.operation == "constant":
        return isinstance(node.constants[0], str)
    if node.operation in ("fill", "I"):
        is_text = any(isinstance(each, str) for each in node.constants)
        return is_text or is_category(node.arguments[0], kinds)
    return node.operation in ("C", "bands", "merge")


def is_flag(node: Node, kinds: Mapping[str, ColumnKind]) -> bool:
    if node.operation == "column":
        return kinds[node.columns[0]] == "flag"
    if node.operation == "I":
        return is_flag(node.arguments[0], kinds)
    return node.operation == "missing" or node.operation in _COMPARISONS


def band_labels(node: Node) -> list[str]:
    edges = [number_label(each) for each in node.numbers]
    inner = (f"{low} to {high}" for low, high in pairwise(edges))
    return [f"below {edges[0]}", *inner, f"from {edges[-1]}"]


def constant_labels(node: Node) -> list[str]:
    return [each if isinstance(each, str) else number_label(each) for each in node.constants]


@dataclass(frozen=True, eq=False)
class Evaluator:
    """A missing value passes through as NaN or null. An undefined one is refused."""

    rows: Rows
    kinds: Mapping[str, ColumnKind]
    learnt: dict[str, tuple[float, float]]
    """By a transform's text. One that is not here is learnt from the rows, and added."""

    def absent(self, node: Node) -> Mask:
        if is_category(node, self.kinds):
            return self.labels(node).is_null().to_numpy()
        return np.isnan(self.values(node))

    def labels(self, node: Node) -> pl.Series:
        if not is_category(node, self.kinds):
            return number_labels(self.values(node), flag=is_flag(node, self.kinds))
        if node.operation == "column":
            return self.rows.labels(node.columns[0])
        given = constant_labels(node)
        if node.operation == "constant":
            return pl.repeat(given[0], len(self.rows), eager=True)
        if node.operation == "bands":
            values = self.values(node.arguments[0])
            places = np.searchsorted(node.numbers, values, side="right")
            found = pl.Series(band_labels(node)).gather(places)
            return found.set(pl.Series(np.isnan(values)), None)
        inner = self.labels(node.arguments[0])
        if node.operation == "merge":
            return inner.replace(dict.fromkeys(given[1:], given[0]))
        return inner.fill_null(given[0]) if node.operation == "fill" else inner

    def values(self, node: Node) -> Floats:
        operation = node.operation
        if is_category(node, self.kinds):
            refuse(f"{node.text} is text or a category, where a number is needed")
        if operation == "column":
            return self.rows.values(node.columns[0])
        if operation == "constant":
            return np.full(len(self.rows), node.numbers[0])
        if operation == "missing":
            return self.absent(node.arguments[0]).astype(np.float64)
        if operation in ("==", "!=") and all(is_category(e, self.kinds) for e in node.arguments):
            left, right = (self.labels(each) for each in node.arguments)
            same = (left == right).cast(pl.Float64).to_numpy()
            return same if operation == "==" else 1 - same
        operands = [self.values(each) for each in node.arguments]
        if operation in _ARITHMETIC or operation in _COMPARISONS:
            return self._calculate(node, operands)
        (values,) = operands
        if operation == "fill":
            return np.where(np.isnan(values), node.numbers[0], values)
        if operation == "clip":
            return np.clip(values, node.numbers[0], node.numbers[1])
        if operation in LEARNT:
            if node.text not in self.learnt:
                self.learnt[node.text] = _learn(node, values[~np.isnan(values)])
            first, second = self.learnt[node.text]
            if operation == "winsorize":
                return np.clip(values, first, second)
            return (values - first) / second
        return values

    def _calculate(self, node: Node, operands: list[Floats]) -> Floats:
        absent = np.logical_or.reduce([np.isnan(each) for each in operands])
        with np.errstate(all="ignore"):
            result = (_ARITHMETIC | _COMPARISONS)[node.operation](*operands).astype(np.float64)
        self.rows.refuse(
            ~absent & ~np.isfinite(result),
            node.columns[0] if len(node.columns) == 1 else None,
            lambda at: (
                f"{node.text} is not defined for "
                + " and ".join(f"{each[at]:g}" for each in operands)
                + "; limit the value with clip"
            ),
            "undefined",
        )
        return np.where(absent, np.nan, result)


def _learn(node: Node, seen: Floats) -> tuple[float, float]:
    if len(seen) < 2 or np.ptp(seen) == 0:
        refuse(f"{node.text} needs a column that varies")
    if node.operation == "winsorize":
        lowest, highest = np.quantile(seen, [node.numbers[0], 1 - node.numbers[0]])
        return float(lowest), float(highest)
    return float(seen.mean()), float(seen.std(ddof=1)) if node.operation == "scale" else 1.0
