"""A fitted duration model. It holds no loans, and scores with nothing else at hand."""

from typing import Literal, Self

import numpy as np
import polars as pl
from pydantic import PositiveFloat, model_validator

from tailwatch.engine.arrays import Ints
from tailwatch.models.duration.coefficients import SIGMAS, names_of, risk_of
from tailwatch.models.duration.optimum import LARGEST_SHAPE
from tailwatch.models.duration.results import (
    DurationComparison,
    DurationEffect,
    DurationExit,
    FiniteRecord,
)
from tailwatch.models.duration.risks import Risk
from tailwatch.models.duration.scoring import DurationScores, score
from tailwatch.models.duration.spec import DurationSpec
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.hazard.results import Estimate
from tailwatch.models.timeseries.results import Caution


class DurationModel(FiniteRecord):
    kind: Literal["duration"] = "duration"
    format_version: Literal[1] = 1
    observations: int
    converged: bool
    log_likelihood: float
    """Of the times themselves, not of their logarithms."""
    coefficients: dict[str, Estimate]
    """The formula's, then `sigma` or each `piece[BREAK]`; then the same after `competing:`."""
    spec: DurationSpec
    exits: tuple[DurationExit, ...]
    """The exit, and then any competing one."""
    longest_time: PositiveFloat
    """What the model says of later times is extrapolation."""
    horizon: PositiveFloat
    marginal_effects: dict[str, DurationEffect]
    comparison: DurationComparison
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        # A saved file can be edited, and a lost coefficient must not pass for a zero.
        law, exits = self.spec.distribution, len(self.spec.exit_names)
        if len(self.exits) != exits or len(self.comparison.nonparametric.incidence) != exits:
            raise ValueError("the exits are not those of the spec")
        if law not in self.comparison.laws:
            raise ValueError("the comparison lacks the model's own law")
        if self.comparison.laws[law].log_likelihood != self.log_likelihood:
            raise ValueError("the distribution is not the one that was fitted")
        if self.spec.horizon not in (None, self.horizon):
            raise ValueError("the horizon is not that of the spec")
        for formula, each in zip(self.spec.formulas, self.exits, strict=True):
            if set(formula.factors) != set(each.design.factors):
                raise ValueError("the design is not that of the formula")
            if (np.diff(each.breaks) <= 0).any() or (each.breaks and law != "piecewise"):
                raise ValueError("the breaks must rise, and only a piecewise hazard has any")
        if sorted(n for k in range(exits) for n in self.names(k)) != sorted(self.coefficients):
            raise ValueError("the coefficients are not those of the design and the spec")
        most = LARGEST_SHAPE[law] + 1e-9
        for number, each in enumerate(self.exits):
            for name in self.names(number)[len(each.design.names) :]:
                value = self.coefficients[name].estimate
                low, high = np.exp([-most, most]) if name in SIGMAS else (-most, most)
                if not low <= value <= high:
                    raise ValueError(f'"{name}" is out of range')
        return self

    @property
    def columns(self) -> list[str]:
        """Those that it reads from a table of applicants."""
        return list(dict.fromkeys(name for each in self.exits for name in each.design.inputs))

    def names(self, exit: int) -> list[str]:
        own = self.exits[exit]
        return names_of(self.spec.distribution, own.design, own.breaks, exit)

    def risks(self, rows: Rows) -> list[Risk]:
        law = self.spec.distribution
        return [
            risk_of(self.coefficients, self.names(k), law, each.breaks, each.design.matrix(rows))
            for k, each in enumerate(self.exits)
        ]

    def score(
        self, table: pl.DataFrame, horizon: float | None = None, rows: Ints | None = None
    ) -> DurationScores:
        """Each row's chance of each exit by `horizon`, by default the model's, and its median.

        `rows` are the numbers that messages cite.
        """
        return score(self, table, horizon, rows)
