"""Average marginal effects, with standard errors by the delta method."""

from dataclasses import replace

import numpy as np

from tailwatch.engine.arrays import Floats
from tailwatch.models.duration import curves
from tailwatch.models.duration.likelihood import exit_by
from tailwatch.models.duration.optimum import Optimum
from tailwatch.models.duration.results import DurationEffect
from tailwatch.models.duration.risks import Risks, taken
from tailwatch.models.duration.sample import Sample
from tailwatch.models.formulas import Design
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.formulas.design import Part
from tailwatch.models.hazard.results import Estimate

_STEP = 1e-3
"""Of a covariate's standard deviation."""


def marginal_effects(
    sample: Sample, found: Optimum, horizon: float, *, with_median: bool
) -> dict[str, DurationEffect]:
    """A factor moves in both exits' formulas and in its interactions. Other factors stand still."""
    if (covariance := found.covariance) is None:
        return {}
    chosen = curves.typical_loans(found.risks)
    rows, risks = sample.rows.take(chosen), taken(found.risks, chosen)

    def outcomes(name: str, value: str | Floats) -> Floats:
        """A row for each outcome: its mean over the loans, and then that mean's gradient."""
        moved = [
            replace(risk, matrix=_with_factor(design, rows, risk.matrix, name, value))
            for risk, design in zip(risks, sample.designs, strict=True)
        ]
        each = [exit_by(moved, horizon), *([_median(moved)] if with_median else [])]
        return np.array([np.append(values.mean(), slopes.mean(axis=0)) for values, slopes in each])

    def effect(change: Floats, against: str | None) -> DurationEffect:
        chance, *median = (
            Estimate.of(row[0], np.sqrt(max(row[1:] @ covariance @ row[1:], 0))) for row in change
        )
        return DurationEffect(
            against=against, probability=chance, median_time=median[0] if median else None
        )

    effects = {}
    for name, design in {name: e for e in sample.designs for name in e.factors}.items():
        if levels := design.factors[name].levels:
            base = outcomes(name, levels[0])
            for level in levels[1:]:
                effects[f"{name}[T.{level}]"] = effect(outcomes(name, level) - base, levels[0])
            continue
        values = _products(design, [(Part(factor=name),)], sample.rows)[:, 0]
        if np.isin(values, (0, 1)).all():
            ones = np.ones(len(rows))
            effects[name] = effect(outcomes(name, ones) - outcomes(name, 0 * ones), "0")
        elif step := _STEP * values.std():
            above, below = (outcomes(name, values[chosen] + side * step) for side in (1, -1))
            effects[name] = effect((above - below) / (2 * step), None)
    return effects


def _products(design: Design, columns: list[tuple[Part, ...]], rows: Rows) -> Floats:
    return design.model_copy(update={"columns": tuple(columns)}).matrix(rows)


def _with_factor(
    design: Design, rows: Rows, matrix: Floats, name: str, value: str | Floats
) -> Floats:
    """The matrix, had every loan this level of the factor, or these values."""
    moved = matrix.copy()
    for at, parts in enumerate(design.columns):
        for part in (each for each in parts if each.factor == name):
            rest = _products(design, [tuple(each for each in parts if each is not part)], rows)
            moved[:, at] = rest[:, 0] * (part.level == value if isinstance(value, str) else value)
    return moved


def _median(risks: Risks) -> tuple[Floats, Floats]:
    """The cumulative hazards sum to ln 2 there, which gives the derivatives implicitly."""
    median = curves.percentiles(risks, np.array([0.5]))[:, 0]
    y = np.log(median)
    hazard = sum(np.exp(each.law.log_hazard(y, each.index).value) for each in risks)
    slopes = [
        each.slopes(local, -np.exp(local.value) / hazard)
        for each in risks
        for local in [each.law.cumulative(y, each.index)]
    ]
    return median, np.hstack(slopes)
