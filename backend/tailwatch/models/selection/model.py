"""The fitted models. They hold no applications, and score with nothing else at hand."""

from collections.abc import Sequence
from typing import Literal, Self, TypeAlias

import numpy as np
import polars as pl
from pydantic import Field, FiniteFloat, model_validator

from tailwatch.engine.arrays import Floats, Ints
from tailwatch.errors import InputError
from tailwatch.models.formulas import Design, parse_formula
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.hazard.results import Estimate
from tailwatch.models.selection import scoring
from tailwatch.models.selection.results import (
    SelectionCovariance,
    SelectionDiagnostics,
    SelectionNaiveFit,
)
from tailwatch.models.selection.spec import (
    LARGEST_RHO,
    RHO,
    SELECTION,
    SIGMA,
    SelectionEquations,
    SelectionProbitSpec,
    SelectionSurvivalSpec,
)
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.var.model import check_covariance
from tailwatch.record import Record


def coefficient_names(selection: Design, outcome: Design, has_sigma: bool) -> tuple[str, ...]:
    granting = (SELECTION + name for name in selection.names)
    return (*granting, *outcome.names, *[SIGMA] * has_sigma, RHO)


class SelectionFit(Record):
    """What both models share."""

    kind: str
    spec: SelectionEquations
    format_version: Literal[1] = 1
    observations: int
    """The applications fitted, granted or not."""
    converged: bool
    log_likelihood: FiniteFloat
    """For survival it is that of the times' logarithms."""
    coefficients: dict[str, Estimate]
    """Those of granting, which start with `selection:`, the outcome's, any `sigma`, and `rho`."""
    covariance: SelectionCovariance | None
    """Empty if the fit did not converge."""
    naive: SelectionNaiveFit
    selection_design: Design
    outcome_design: Design
    diagnostics: SelectionDiagnostics
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        # A saved file can be edited, and a lost coefficient must not pass for a zero.
        names = self.names
        if sorted(names) != sorted(self.coefficients):
            raise ValueError("the coefficients are not those of the two designs")
        for formula, design in (
            (self.spec.selection, self.selection_design),
            (self.spec.outcome, self.outcome_design),
        ):
            if set(parse_formula(formula).factors) != set(design.factors):
                raise ValueError("the design is not that of the formula")
        if self.spec.rho not in (None, self.rho):
            raise ValueError("rho is not the one that the spec holds")
        if sorted(names[:-1]) != sorted(self.naive.coefficients):
            raise ValueError("the naive fit's coefficients are not those of the two designs")
        if abs(self.rho) > LARGEST_RHO:
            raise ValueError(f"rho must lie within ±{LARGEST_RHO}")
        if SIGMA in names and self.coefficients[SIGMA].estimate <= 0:
            raise ValueError("sigma must be above 0")
        if self.converged != (self.covariance is not None):
            raise ValueError("there must be a covariance if the fit converged, and only then")
        if not (self.converged or any(each.code == "not_converged" for each in self.warnings)):
            raise ValueError("a fit that did not converge must warn of it")
        if self.covariance:
            if self.covariance.names not in (names, names[:-1]):
                raise ValueError("the covariance is not that of the coefficients")
            check_covariance(self.covariance.matrix, len(self.covariance.names))
        return self

    @property
    def names(self) -> tuple[str, ...]:
        has_sigma = self.kind == "selection-survival"
        return coefficient_names(self.selection_design, self.outcome_design, has_sigma)

    @property
    def columns(self) -> list[str]:
        """Those that scoring reads."""
        return list(self.selection_design.inputs | self.outcome_design.inputs)

    def estimates(self, names: Sequence[str]) -> Floats:
        return np.array([self.coefficients[name].estimate for name in names])

    @property
    def alpha(self) -> Floats:
        """The coefficients of granting."""
        return self.estimates(self.names[: len(self.selection_design.columns)])

    @property
    def beta(self) -> Floats:
        """The coefficients of the outcome."""
        return self.estimates(self.outcome_design.names)

    @property
    def rho(self) -> float:
        return self.coefficients[RHO].estimate

    def matrices(self, table: pl.DataFrame, rows: Ints | None = None) -> tuple[Floats, Floats]:
        """(rows, terms) for granting and for the outcome. `rows` are the numbers that errors cite.

        A missing value or an unknown category is refused by name.
        """
        found = Rows(table, np.arange(table.height) + 2 if rows is None else rows)
        return self.selection_design.matrix(found), self.outcome_design.matrix(found)


class SelectionProbitModel(SelectionFit):
    """With default coded 1, a positive ρ means that the lender's unexplained choices are risky."""

    kind: Literal["selection-probit"] = "selection-probit"
    spec: SelectionProbitSpec

    @property
    def risk_rho(self) -> float:
        """The correlation of the unexplained parts of granting and of default."""
        return self.rho

    def risk_index(self, matrix: Floats, horizon: float | None = None) -> Floats:
        """Φ of it is the PD that is not conditional on the decision."""
        if horizon is not None:
            raise InputError(
                "A selection-probit model takes no horizon: its PD is for as long as the fitted "
                "loans were followed. For other horizons, fit a selection-survival model."
            )
        return matrix @ self.beta

    def score(
        self, table: pl.DataFrame, horizon: float | None = None, rows: Ints | None = None
    ) -> scoring.ApplicantScores:
        return scoring.score(self, table, horizon, rows)


class SelectionSurvivalModel(SelectionFit):
    """The outcome is ln(time), so a negative ρ means that the unexplained choices are risky."""

    kind: Literal["selection-survival"] = "selection-survival"
    spec: SelectionSurvivalSpec
    horizon: FiniteFloat = Field(gt=0)
    """Of the marginal effects, and of scores unless another is asked for."""
    longest_time: FiniteFloat = Field(gt=0)
    """For which any loan was followed."""

    @model_validator(mode="after")
    def _check_horizon(self) -> Self:
        if self.spec.horizon not in (None, self.horizon):
            raise ValueError("the horizon is not that of the spec")
        return self

    @property
    def sigma(self) -> float:
        return self.coefficients[SIGMA].estimate

    @property
    def risk_rho(self) -> float:
        """The correlation of the unexplained parts of granting and of default."""
        return -self.rho

    def risk_index(self, matrix: Floats, horizon: float | None = None) -> Floats:
        """Φ of it is the PD within the horizon that is not conditional on the decision."""
        horizon = self.horizon if horizon is None else horizon
        if not 0 < horizon < np.inf:
            raise InputError("The horizon must be a number above 0, in the unit of the times.")
        return np.asarray((np.log(horizon) - matrix @ self.beta) / self.sigma)

    def score(
        self, table: pl.DataFrame, horizon: float | None = None, rows: Ints | None = None
    ) -> scoring.ApplicantScores:
        return scoring.score(self, table, horizon, rows)


SelectionModel: TypeAlias = SelectionProbitModel | SelectionSurvivalModel
