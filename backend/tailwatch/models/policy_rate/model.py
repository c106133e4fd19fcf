"""A fitted rule. It holds the data that it needs to simulate."""

from typing import Literal, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from tailwatch.engine.arrays import Floats
from tailwatch.models.formulas import Design, parse_formula
from tailwatch.models.policy_rate.decisions import cells_of
from tailwatch.models.policy_rate.effects import PolicyRateEffect
from tailwatch.models.policy_rate.scores import PolicyRateForecasts
from tailwatch.models.policy_rate.spec import SIGMA, PolicyRateSpec
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record
from tailwatch.series import Frequency, StoredSeries


class PolicyRateCoefficient(Record):
    model_config = ConfigDict(allow_inf_nan=False)

    estimate: float
    se: float = Field(ge=0)
    p_value: float | None
    """Of a two-sided z test that it is zero. Sigma has none."""


class PolicyRateWatched(Record):
    """A regressor as the first decision after the data finds it."""

    model_config = ConfigDict(allow_inf_nan=False)

    recent: StoredSeries
    """After its steps, up to the last value that was published by then."""
    mean: float
    persistence: float = Field(ge=0, le=1)
    """Its autocorrelation over one of its own periods, since the first decision fitted."""


class PolicyRateModel(Record):
    model_config = ConfigDict(allow_inf_nan=False)

    kind: Literal["policy-rate"] = "policy-rate"
    format_version: Literal[1] = 1
    observations: int
    converged: Literal[True] = True
    """A likelihood without a peak is refused."""
    log_likelihood: float
    coefficients: dict[str, PolicyRateCoefficient]
    """The formula's, and sigma."""
    covariance: list[list[float]]
    """Of the coefficients, in the design's order with sigma last."""
    spec: PolicyRateSpec
    design: Design
    rate: StoredSeries
    """At the end of each period."""
    regressors: dict[str, PolicyRateWatched]
    changes: list[float]
    """This and the next two are in the periods of `in_sample`."""
    frictionless: list[float]
    """The rate that the rule wants, if moving cost nothing."""
    frictionless_given_cell: list[float]
    """Its mean once the decision's cell is known."""
    effects_at_means: dict[str, PolicyRateEffect]
    average_effects: dict[str, PolicyRateEffect]
    in_sample: PolicyRateForecasts
    out_of_sample: PolicyRateForecasts | None
    """The later half of the decisions, each from a refit on all before it. Empty if none fits."""
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        # A saved file can be edited, and a lost coefficient must not pass for a zero.
        if self.design.factors.keys() != parse_formula(self.spec.formula).factors.keys():
            raise ValueError("the design is not that of the formula")
        if set(self.coefficients) != {*self.design.names, SIGMA}:
            raise ValueError("the coefficients are not those of the formula")
        if self.sigma <= 0:
            raise ValueError("sigma must be above zero")
        if set(self.regressors) != {each.name for each in self.spec.regressors}:
            raise ValueError("the regressors are not those of the spec")
        for stored in (self.rate, *(each.recent for each in self.regressors.values())):
            if not stored.values or np.isnan(stored.to_series().values[-1]):
                raise ValueError(f'"{stored.name}" must end with a value')
        columns = (self.changes, self.frictionless, self.frictionless_given_cell)
        if {len(each) for each in (*columns, self.in_sample.periods)} != {self.observations}:
            raise ValueError("each observation needs a period, a change and a frictionless rate")
        if not self.rate.values.keys() >= set(self.in_sample.periods):
            raise ValueError("the rate lacks a period that was fitted")
        return self

    @property
    def frequency(self) -> Frequency:
        return self.rate.frequency

    @property
    def beta(self) -> Floats:
        return np.array([self.coefficients[name].estimate for name in self.design.names])

    @property
    def sigma(self) -> float:
        return self.coefficients[SIGMA].estimate

    def moves_by_cell(self) -> list[Floats]:
        """The changes that were seen in each."""
        changes = np.array(self.changes)
        cells = cells_of(self.spec, changes)
        return [changes[cells == cell] for cell in range(len(self.spec.edges) + 1)]
