"""A fitted VECM's key figures and parts."""

from functools import partial

import numpy as np

from tailwatch.errors import InputError
from tailwatch.models.var import ImpulseSpec
from tailwatch.models.vecm import VecmModel
from tailwatch.models.vecm.inference.impulses import impulse_responses
from tailwatch.models.vecm.inference.stability import VecmStabilitySpec, stability
from tailwatch.reports.models import var
from tailwatch.reports.models.vecm import long_run
from tailwatch.reports.models.vecm.fit import fit
from tailwatch.reports.models.vecm.rank import rank
from tailwatch.reports.models.vecm.stability import stability_sections
from tailwatch.reports.sections import KeyFigure, Parts, Section, table

ESTIMATES = ("Long run", "Rank and unit roots", "Fit")
IMPULSE_YEARS, IMPULSE_DRAWS = 5, 500


def page(model: VecmModel) -> tuple[list[KeyFigure], Parts]:
    trace, maximum = model.ranks_found
    found = f"Trace test finds {trace}, maximum eigenvalue {maximum}"
    key_figures = [
        *_gap(model),
        KeyFigure(
            label="Long-run relations",
            value=str(model.spec.rank),
            note=f"Both tests find {trace}" if trace == maximum else found,
        ),
        _measure(model),
        var.sample(model.periods),
    ]
    parts = {
        "Long run": long_run.sections,
        "Rank and unit roots": rank,
        "Stability": _stability,
        "Impulse responses": _impulses,
        "Fit": fit,
    }
    return key_figures, {name: partial(part, model) for name, part in parts.items()}


def _gap(model: VecmModel) -> list[KeyFigure]:
    """Only where the tests support a long-run level for the default measure."""
    measure, rank = long_run.measure_of(model), model.spec.rank
    doubted = rank > max(model.ranks_found) or any(
        each.code in ("weak_normalisation", "unstable") for each in model.warnings
    )
    if doubted or not measure or measure.variable not in model.spec.names[:rank]:
        return []
    actual, level = long_run.levels(model, model.spec.names.index(measure.variable))
    now, settled = measure.rate(np.array([actual[-1], level[-1]]))
    return [
        KeyFigure(
            label=f"{measure.variable} in {model.periods[-1]}",
            value=f"{now:.3g}%",
            note=f"Its long-run level then was {settled:.3g}%",
        )
    ]


def _measure(model: VecmModel) -> KeyFigure:
    if measure := long_run.measure_of(model):
        words = measure.describe().rpartition('" is r')[2].removesuffix(".")
        return KeyFigure(label="Default measure", value=measure.variable, note=f"R{words}")
    note = "It cannot drive a portfolio yet"
    return KeyFigure(label="Default measure", value="Not set", note=note)


def _stability(model: VecmModel) -> list[Section]:
    found = stability(model.spec, model.design(), model.frequency, VecmStabilitySpec())
    return stability_sections(found)


def _impulses(model: VecmModel) -> list[Section]:
    options = ImpulseSpec(horizon=IMPULSE_YEARS * model.frequency.per_year, draws=IMPULSE_DRAWS)
    try:
        found = impulse_responses(model.spec, model.history(), options)
    except InputError as error:  # The rest of a workbook is still wanted.
        reason = table({"Why there are none": "text"}, [[error.problems[0].cause]])
        return [Section(title="Impulse responses", table=reason)]
    return var.impulse_sections(found, found.units)
