"""A derived series: a source and the steps applied to it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, TypeAlias

import numpy as np
from pydantic import Field

from tailwatch.errors import InputError
from tailwatch.series.series import Series
from tailwatch.series.steps.base import Context, SeriesName, listed
from tailwatch.series.steps.change import Difference, Growth, Lag
from tailwatch.series.steps.combine import Ratio, RealRate, SeriesSpread, Sum
from tailwatch.series.steps.default_rate import DefaultRate
from tailwatch.series.steps.down import FrequencyDown
from tailwatch.series.steps.up import FrequencyUp
from tailwatch.series.steps.values import FillZero, Limit, Log, Logit, Scale
from tailwatch.spec import Spec

MOST_STEPS = 20

Step: TypeAlias = Annotated[
    Log
    | Logit
    | Difference
    | Growth
    | Lag
    | SeriesSpread
    | RealRate
    | Ratio
    | Sum
    | Scale
    | Limit
    | FillZero
    | FrequencyDown
    | FrequencyUp
    | DefaultRate,
    Field(discriminator="kind"),
]


class Recipe(Spec):
    source: SeriesName
    """The series to start from."""
    steps: tuple[Step, ...] = Field(min_length=1, max_length=MOST_STEPS)
    """Applied in order, each to the result of the one before."""

    def needs(self) -> tuple[str, ...]:
        """The names of all the series that it uses, the source first."""
        others = (name for step in self.steps for name in step.needs())
        return tuple(dict.fromkeys([self.source, *others]))


@dataclass(frozen=True)
class Derived:
    series: Series
    notices: tuple[str, ...]


def derive(recipe: Recipe, inputs: Mapping[str, Series], *, name: str) -> Derived:
    """Follow a recipe. A problem's `option` is a path into it, such as "steps.0.outside"."""
    context = Context(inputs)
    series = context.series(recipe.source)
    for index, step in enumerate(recipe.steps):
        try:
            # Series refuses the infinities that NumPy would warn of.
            with np.errstate(over="ignore", divide="ignore"):
                series = step.apply(series, context)
            if not series.observations:
                raise InputError(" ".join(["No period is left with a value.", *context.notices]))
        except InputError as error:
            raise _at_step(error, index, step.kind) from None
        series = replace(series, name=f"{recipe.source} after step {index + 1}")
    series = series.trimmed()
    whole = series.regular()
    if (missing := np.isnan(whole.values)).any():
        where = listed(whole.frequency, whole.ordinals, missing)
        context.notices.append(f"The result has no value in {where}.")
    source = f"Derived from {', '.join(recipe.needs())}"
    return Derived(replace(series, name=name, source=source), tuple(context.notices))


def _at_step(error: InputError, index: int, kind: str) -> InputError:
    return InputError(
        [
            problem.model_copy(
                update={
                    "cause": f"Step {index + 1} ({kind}): {problem.cause}",
                    "option": problem.option and f"steps.{index}.{problem.option}",
                }
            )
            for problem in error.problems
        ]
    )
