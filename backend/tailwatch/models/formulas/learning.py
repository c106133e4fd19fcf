"""From a formula to a design: with levels and bounds from data, or as declared."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tailwatch.models.formulas.columns import ColumnKind, Rows
from tailwatch.models.formulas.design import Design, Factor, Part
from tailwatch.models.formulas.evaluation import (
    Evaluator,
    band_labels,
    constant_labels,
    is_category,
)
from tailwatch.models.formulas.expressions import LEARNT, Node, parse_expression, refuse
from tailwatch.models.formulas.parsing import Formula
from tailwatch.models.timeseries.results import Range
from tailwatch.models.timeseries.sample import Mask
from tailwatch.spec import suggest

MOST_COLUMNS = 300


def incomplete_rows(formula: Formula, rows: Rows) -> dict[str, Mask]:
    """For each factor that lacks a value somewhere, where."""
    evaluator = Evaluator(rows, {name: rows.kind(name) for name in formula.columns}, {})
    found = {n: evaluator.absent(parse_expression(each)) for n, each in formula.factors.items()}
    return {name: absent for name, absent in found.items() if absent.any()}


def learn_design(formula: Formula, rows: Rows) -> Design:
    kinds = {name: rows.kind(name) for name in formula.columns}
    evaluator = Evaluator(rows, kinds, {})
    factors = {}
    for name, expression in formula.factors.items():
        node = parse_expression(expression)
        for merge in (each for each in node.walk() if each.operation == "merge"):
            present = evaluator.labels(merge.arguments[0]).drop_nulls().unique().sort().to_list()
            for label in (each for each in constant_labels(merge)[1:] if each not in present):
                refuse(f'"{label}" is no category to merge in {name}; {suggest(label, present)}')
        if is_category(node, kinds):
            labels = evaluator.labels(node).drop_nulls().unique().sort().to_list()
            if node.operation == "C" and not is_category(node.arguments[0], kinds):
                labels.sort(key=lambda each: float(each == "True" if each.isalpha() else each))
            factors[name] = Factor(expression=expression, levels=_levels(node, labels))
        else:
            values = evaluator.values(node)
            seen = values[~np.isnan(values)]
            factors[name] = Factor(
                expression=expression, seen=Range.of(seen) if len(seen) else None
            )
    columns = _columns(formula, factors)
    return Design(inputs=kinds, factors=factors, learnt=evaluator.learnt, columns=columns)


def declare_design(formula: Formula, categories: Mapping[str, Sequence[str]]) -> Design:
    """`categories` has each text column's levels, the reference first. The rest are numbers."""
    for name in categories.keys() - set(formula.columns):
        refuse(f'there is no "{name}" to have categories; {suggest(name, formula.columns)}')
    kinds: dict[str, ColumnKind] = {
        name: "text" if name in categories else "number" for name in formula.columns
    }
    factors = {}
    for name, expression in formula.factors.items():
        node, levels = parse_expression(expression), None
        if any(each.operation in LEARNT for each in node.walk()):
            refuse(f"{name} takes figures from data; write them out, with clip or arithmetic")
        if is_category(node, kinds):
            if node.operation != "bands" and node.columns[0] not in categories:
                refuse(f'{name} is a category; list the levels of "{node.columns[0]}"')
            levels = _levels(node, list(categories.get(node.columns[0], ())))
        factors[name] = Factor(expression=expression, levels=levels)
    return Design(inputs=kinds, factors=factors, learnt={}, columns=_columns(formula, factors))


def _levels(node: Node, labels: list[str]) -> tuple[str, ...]:
    if node.operation == "bands":
        return tuple(band_labels(node))
    if len(labels) < 2:
        refuse(f"{node.text} has fewer than two categories, so it explains nothing; remove it")
    if node.operation == "C" and node.constants:
        (reference,) = constant_labels(node)
        if reference not in labels:
            refuse(f'"{reference}" is no category of {node.text}; {suggest(reference, labels)}')
        labels = [reference, *(each for each in labels if each != reference)]
    return tuple(labels)


def _columns(formula: Formula, factors: Mapping[str, Factor]) -> tuple[tuple[Part, ...], ...]:
    """formulaic chooses the coding, on one row of stand-ins whose names are ours."""
    import formulaic
    import pandas

    sizes = {name: len(each.levels or "x") for name, each in factors.items()}
    if sum(math.prod(sizes[name] for name in term) for term in formula.terms) > MOST_COLUMNS:
        widest = max(sizes, key=lambda name: sizes[name])
        refuse(
            f'there are over {MOST_COLUMNS} coefficients; "{widest}" has {sizes[widest]:,} '
            "categories. Check that numbers were read as numbers, and that it is no identifier"
        )
    stand_ins = {name: f"f{at}" for at, name in enumerate(factors)}
    frame: dict[str, Any] = {}
    parts = {}
    for name, short in stand_ins.items():
        levels = factors[name].levels
        frame[short] = pandas.Categorical([0], range(len(levels))) if levels else [1.0]
        parts[short] = Part(factor=name)
        for at, level in enumerate(levels or ()):
            parts[f"{short}[{at}]"] = Part(factor=name, level=level)
            parts[f"{short}[T.{at}]"] = Part(factor=name, level=level, against_reference=True)
    terms = (":".join(stand_ins[name] for name in term) or "1" for term in formula.terms)
    table = pandas.DataFrame(frame, index=[0])
    names = formulaic.model_matrix(" + ".join(["0", *terms]), table, context={}).columns
    return tuple(
        () if name == "Intercept" else tuple(parts[each] for each in name.split(":"))
        for name in names
    )
