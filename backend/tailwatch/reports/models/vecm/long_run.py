"""A VECM's long-run relations: where they put each variable, and who returns to them."""

from collections.abc import Iterator

import numpy as np

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.theme import Part
from tailwatch.charts.traces import Along
from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.timeseries.regression import coefficient_name
from tailwatch.models.var.design import unexplained
from tailwatch.models.vecm import VecmModel, terms
from tailwatch.models.vecm.design import RESTRICTED, TREND, UNRESTRICTED
from tailwatch.models.vecm.measure import Measure, read_measure
from tailwatch.reports.sections import Cell, ColumnKind, Section, table
from tailwatch.series import Series


def measure_of(model: VecmModel) -> Measure | None:
    try:
        return read_measure(model.spec, model.data[model.spec.measure_name].to_series())
    except InputError:
        return None


def levels(model: VecmModel, relation: int) -> tuple[Floats, Floats]:
    """The variable that a relation is written for, and where the relation puts it.

    An unrestricted constant or trend leaves the relation's own open, so the gap is centred.
    """
    design, size, case = model.design(), len(model.spec.names), model.spec.deterministic
    now = design.levels.copy()
    now[:, :size] += design.differences
    now[:, size:] += TREND in RESTRICTED[case]
    gap = now @ np.array(model.relations)[:, relation]
    gap = unexplained(gap, design.short_run[:, : len(UNRESTRICTED[case])])
    return now[:, relation], now[:, relation] - gap


def sections(model: VecmModel) -> list[Section]:
    if not model.spec.rank:
        words = "At rank 0 the model is a VAR in changes: no level is ever returned to."
        return [Section(title="No long-run relation", table=table({"Why": "text"}, [[words]]))]
    return [*(_chart(model, at) for at in range(model.spec.rank)), _beta(model), _alpha(model)]


def _chart(model: VecmModel, relation: int) -> Section:
    name, measure = model.spec.names[relation], measure_of(model)
    actual, level = levels(model, relation)
    gap, own_unit = actual - level, model.data[name].unit
    unit = own_unit
    if measure and measure.variable == name:
        actual, level, unit = measure.rate(actual), measure.rate(level), "per cent"

    def line(label: str, values: Floats, colour: str) -> Part:
        by_period = dict(zip(model.periods, values.tolist(), strict=True))
        broken = Series.of(label, by_period, model.frequency).to_dict()
        along = Along.periods(model.frequency, list(broken))
        return along.line(label, list(broken.values()), colour)

    both = [line("Long-run level", level, theme.TAIL), line("Actual", actual, theme.INK)]
    panels = [
        (theme.with_unit(name, unit), both),
        (
            theme.with_unit("Gap to the long-run level", own_unit),
            [line("Gap", gap, theme.colour(0))],
        ),
    ]
    columns: dict[str, ColumnKind] = {"Period": "text", "Actual": "number"}
    columns |= {"Long-run level": "number", "Gap": "number"}
    rows = zip(model.periods, actual.tolist(), level.tolist(), gap.tolist(), strict=True)
    return Section(
        title=f"{name} and its long-run level",
        note=f"In the long run, {_equation(model, relation)}. The gap should keep closing.",
        chart=small_multiples(panels),
        table=table(columns, rows),
    )


def _equation(model: VecmModel, relation: int) -> str:
    spec = model.spec

    def shown(term: str) -> str:
        if term not in spec.names:
            return "time" * (term == TREND)
        steps = [step.kind for step in spec.variables[spec.names.index(term)].steps]
        return f"{steps[-1]} {term}" if steps and steps[-1] in ("log", "logit") else term

    free = list(zip(terms.long_run(spec), model.relations, strict=True))[spec.rank :]
    parts = [
        f"{'−' if row[relation] > 0 else '+'} {abs(row[relation]):.4g} {shown(term)}".strip()
        for term, row in free
    ]
    parts += [
        "+ a trend" if t == TREND else "+ a constant" for t in UNRESTRICTED[spec.deterministic]
    ]
    return f"{shown(spec.names[relation])} = {' '.join(parts).removeprefix('+ ') or '0'}"


def _beta(model: VecmModel) -> Section:
    def rows() -> Iterator[tuple[Cell, ...]]:
        for column, relation in enumerate(terms.relations(model.spec)):
            for term, row in zip(terms.long_run(model.spec), model.relations, strict=True):
                found = model.coefficients.get(coefficient_name(relation, term))
                test = model.exclusion.get(term)
                se = found.se if found else None
                yield column + 1, term, row[column], se, test.p_value if test else None

    note = (
        "Each relation is this weighted sum, so the signs are the opposite of those in its "
        "equation above. A small p says that the variable belongs in the long run."
    )
    return _table(model, "The long run, β", note, "Excluded, p", rows())


def _alpha(model: VecmModel) -> Section:
    def rows() -> Iterator[tuple[Cell, ...]]:
        for column, relation in enumerate(terms.relations(model.spec)):
            for name in model.spec.names:
                found = model.coefficients[coefficient_name(name, relation)]
                test = model.weak_exogeneity.get(name)
                yield column + 1, name, found.estimate, found.se, test.p_value if test else None

    note = (
        f"How far each variable moves in the {model.frequency.noun} after a gap of 1. A small p "
        "says that it does adjust, and so is not weakly exogenous."
    )
    return _table(model, "Adjustment, α", note, "No adjustment, p", rows())


def _table(
    model: VecmModel, title: str, note: str, test: str, rows: Iterator[tuple[Cell, ...]]
) -> Section:
    columns: list[tuple[str, ColumnKind]] = [("Relation", "count"), ("Variable", "text")]
    columns += [("Estimate", "number"), ("Standard error", "number"), (test, "p")]
    start = int(model.spec.rank == 1)
    if not start:
        note += " The test is of all the relations at once."
    figures = table(columns[start:], (row[start:] for row in rows))
    return Section(title=title, note=note, wide=False, table=figures)
