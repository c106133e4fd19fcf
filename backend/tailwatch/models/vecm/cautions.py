"""What to tell the analyst before she trusts a fitted VECM."""

from collections.abc import Iterator

import numpy as np

from tailwatch.models.timeseries import regression
from tailwatch.models.timeseries.results import SIGNIFICANCE, Caution
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.vecm import terms
from tailwatch.models.vecm.design import Design
from tailwatch.models.vecm.model import VecmModel
from tailwatch.series.periods import format_periods

_STEADY_RISE, _MANY_TIMES = 0.97, 2


def cautions(model: VecmModel, design: Design) -> Iterator[Caution]:
    yield from _of_dynamics(model)
    yield from _of_relations(model)
    yield from _of_variables(model, design)
    yield from _of_residuals(model)
    yield from _of_periods(model, design)


def _of_dynamics(model: VecmModel) -> Iterator[Caution]:
    root, noun = max(model.roots, default=0), model.frequency.noun
    if root > 1:
        yield Caution(
            code="unstable",
            message=f"The model is explosive (largest root {root:.4f}): shocks grow without end, "
            "and long forecasts run away. Try a lower rank, other lags or another sample.",
        )
    elif root**model.frequency.per_year >= regression.NEAR_UNIT_ROOT**4:
        yield Caution(
            code="near_unit_root",
            message=f"Gaps in the model hardly close (largest root {root:.4f}). The rank may be "
            "too high, or a variable may need differencing twice.",
        )
    count = len(terms.of_equations(model.spec))
    if regression.is_short(model.observations, count):
        yield Caution(
            code="short_sample",
            message=f"The model has only {model.observations} {noun}s for {count} coefficients an "
            "equation. Its tests then find relations too easily, and its standard errors and fans "
            "are too narrow.",
        )


def _of_relations(model: VecmModel) -> Iterator[Caution]:
    rank, (trace, maximum) = model.spec.rank, model.ranks_found
    if rank not in (trace, maximum):
        found = f"the trace test finds {trace} and the maximum-eigenvalue test {maximum}"
        risk = (
            "A relation that is not there pulls forecasts towards a level that means nothing."
            if rank > max(trace, maximum)
            else "A relation that is left out lets forecasts wander too far."
        )
        yield Caution(
            code="rank_disagrees",
            message=f"The rank is set to {rank}, but at the 5% level "
            f"{f'both tests find {trace}' if trace == maximum else found}. {risk}",
        )
    for name in model.spec.names[:rank]:
        if (test := model.exclusion.get(name)) and test.p_value >= SIGNIFICANCE:
            yield Caution(
                code="weak_normalisation",
                message=f'A long-run relation is written for "{name}", which may not belong in '
                f"any ({test.verdict}). If so, β and its standard errors mean little. Forecasts "
                "do not depend on which variable it is written for.",
                subject=name,
            )


def _of_variables(model: VecmModel, design: Design) -> Iterator[Caution]:
    for column, each in enumerate(model.spec.variables):
        name, steps = each.name, {step.kind for step in each.steps}
        values = design.levels[:, column]
        if "frequency-up" in steps:
            yield Caution(
                code="interpolated",
                message=f'"{name}" is filled in from longer periods. The tests take every '
                f"{model.frequency.noun} for an observation, and so overstate the evidence.",
                subject=name,
            )
        if (
            not steps & {"log", "logit"}
            and values.max() > _MANY_TIMES * values.min() > 0
            and np.corrcoef(values, design.ordinals)[0, 1] > _STEADY_RISE
        ):
            yield Caution(
                code="not_in_logs",
                message=f'"{name}" rises steadily to {values.max() / values.min():.1f} times its '
                "lowest value. Prices and output are usually taken as logarithms.",
                subject=name,
            )
        if name in model.unit_roots and model.unit_roots[name].verdict == "two-unit-roots":
            yield Caution(
                code="two_unit_roots",
                message=f'Even the changes in "{name}" may have a unit root, which the tests of '
                "the rank do not allow for. Its growth rate may serve better than its level.",
                subject=name,
            )


def _of_residuals(model: VecmModel) -> Iterator[Caution]:
    serial = model.serial_correlation.get(max(model.serial_correlation, default=0))
    for code, test, words in (
        ("serial_correlation", serial, "are serially correlated ({}). More lags may be needed."),
        (
            "not_normal",
            model.normality,
            "are not normal ({}). Fans and draws are, and may understate extreme moves.",
        ),
        (
            "heteroskedastic",
            model.heteroskedasticity,
            "are larger at some times than at others ({}), so p-values are only a guide.",
        ),
    ):
        if test and test.p_value < SIGNIFICANCE:
            yield Caution(code=code, message=f"The residuals {words.format(test.verdict)}")


def _of_periods(model: VecmModel, design: Design) -> Iterator[Caution]:
    regressors, names = design.regressors(np.array(model.relations)), terms.of_equations(model.spec)
    rows: set[int] = set()
    for name, outcome in zip(model.spec.names, design.differences.T, strict=True):
        fitted = regression.regress(outcome, regressors, names, name)
        rows |= regression.ruling_rows(outcome, regressors, fitted)
    if rows:
        ordinals = design.ordinals[sorted(rows)]
        yield Caution(
            code="influential_periods",
            message=f"The model depends heavily on {in_words(model.frequency, ordinals)}. "
            "Compare with a fit that leaves them out.",
            periods=format_periods(model.frequency, ordinals),
        )
