"""A fitted VECM. It holds its data, so it forecasts with nothing else at hand."""

from typing import Literal, Self

import numpy as np
from pydantic import ConfigDict, model_validator

from tailwatch.models.timeseries.results import Caution, ChiSquareTest, Coefficient
from tailwatch.models.timeseries.statistics import Description
from tailwatch.models.var.model import VarEquation, check_covariance
from tailwatch.models.vecm import terms
from tailwatch.models.vecm.design import Design, design_of
from tailwatch.models.vecm.inference.rank import rank_found
from tailwatch.models.vecm.inference.unit_roots import VecmUnitRoots
from tailwatch.models.vecm.levels import LevelsVar, in_levels
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.record import Record
from tailwatch.series import Frequency, Series, StoredSeries, parse_period
from tailwatch.series.periods import format_period, format_periods


class VecmModel(Record):
    model_config = ConfigDict(allow_inf_nan=False)

    kind: Literal["vecm"] = "vecm"
    format_version: Literal[1] = 1
    observations: int
    converged: bool = True
    """Reduced-rank regression has a closed form."""
    log_likelihood: float
    coefficients: dict[str, Coefficient]
    """β as "relation1:rate", but for the entries that normalise it. Then as "equation:term": α is
    "edf:relation1", and a lagged difference "edf:d.rate.l1"."""
    beta: list[float] | None
    """For rank 1, the one column of `relations`."""
    alpha: list[float] | None
    """For rank 1, the one column of `adjustment`."""
    eigenvalues: list[float]
    trace: list[float]
    """Of at most r relations against any number, r = 0 first."""
    trace_p: list[float]
    max_eigenvalue: list[float]
    """Of r relations against r + 1."""
    max_eigenvalue_p: list[float]
    spec: VecmSpec
    frequency: Frequency
    periods: tuple[str, ...]
    """Those fitted."""
    trend_origin: str
    """The period in which any trend is 0."""
    relations: list[list[float]]
    """β: a row for each variable and any restricted term, a column for each relation."""
    adjustment: list[list[float]]
    """α: a row for each equation, a column for each relation."""
    short_run: list[list[float]]
    """A row for each equation: the unrestricted terms, then the differences lag after lag."""
    covariance: list[list[float]]
    """Of the innovations, in the order of the variables, corrected for degrees of freedom."""
    exclusion: dict[str, ChiSquareTest]
    """That a variable or restricted term is in no relation, where the rank allows it."""
    weak_exogeneity: dict[str, ChiSquareTest]
    """That a variable adjusts to no relation, where the rank allows it."""
    unit_roots: dict[str, VecmUnitRoots]
    """Of the variables that have enough periods in a row."""
    roots: list[float]
    """Moduli, largest first, without the unit roots that the rank imposes."""
    equations: dict[str, VarEquation]
    """Of each variable's change."""
    normality: ChiSquareTest
    serial_correlation: dict[int, ChiSquareTest]
    heteroskedasticity: ChiSquareTest | None
    """White's test. Empty if the sample is too short for it."""
    statistics: dict[str, Description]
    """Of each variable in the periods fitted."""
    data: dict[str, StoredSeries]
    """Each variable's whole history, after its steps."""
    sources: dict[str, StoredSeries]
    """The series that the variables are made from."""
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        # A saved file can be edited, and the page must show the numbers that forecasts use.
        spec, size = self.spec, len(self.spec.names)
        for key, rows, columns in (
            ("relations", len(terms.long_run(spec)), spec.rank),
            ("adjustment", size, spec.rank),
            ("short_run", size, len(terms.short_run(spec))),
        ):
            if [len(row) for row in getattr(self, key)] != [columns] * rows:
                raise ValueError(f"{key} must have {rows} rows and {columns} columns")
        beta, alpha = np.array(self.relations), np.array(self.adjustment)
        stated = {key: each.estimate for key, each in self.coefficients.items()}
        columns_stated = (self.beta, self.alpha)
        if (
            stated != terms.by_name(spec, beta, np.hstack([alpha, self.short_run]))
            or (beta[: spec.rank] != np.eye(spec.rank)).any()
            or columns_stated != (terms.only_column(beta), terms.only_column(alpha))
        ):
            raise ValueError("the coefficients disagree with relations, adjustment and short_run")
        tests = self.trace, self.trace_p, self.max_eigenvalue, self.max_eigenvalue_p
        if any(len(each) != size for each in (self.eigenvalues, *tests)):
            raise ValueError(f"each test of the rank must have {size} values")
        needs = {name for each in spec.variables for name in each.needs()}
        by_variable = self.data, self.statistics, self.equations
        if any(set(each) != set(spec.names) for each in by_variable) or set(self.sources) != needs:
            raise ValueError("the data is not that of the spec")
        if not all(0 < each.se < np.inf for each in self.coefficients.values()):
            raise ValueError("every standard error must be positive and finite")
        check_covariance(self.covariance, size)
        if any(
            {len(e.actual), len(e.fitted)} != {len(self.periods)} for e in self.equations.values()
        ):
            raise ValueError("each equation needs an actual and a fitted value in each period")
        if any(not e.values or e.frequency != self.frequency for e in self.data.values()):
            raise ValueError(f"each variable must have {self.frequency} data")
        design = self.design()
        if format_periods(self.frequency, design.ordinals) != self.periods:
            raise ValueError("the data does not cover the periods that the model was fitted on")
        if format_period(self.frequency, design.origin) != self.trend_origin:
            raise ValueError("trend_origin is not the data's first period")
        return self

    @property
    def ranks_found(self) -> tuple[int, int]:
        """By the trace test and by the maximum-eigenvalue test."""
        return rank_found(self.trace_p), rank_found(self.max_eigenvalue_p)

    def design(self) -> Design:
        return design_of(self.spec, self.history())

    def history(self) -> dict[str, Series]:
        return {name: self.data[name].to_series() for name in self.spec.names}

    @property
    def macro(self) -> LevelsVar:
        long_run = np.array(self.adjustment) @ np.array(self.relations).T
        matrix, slope = in_levels(self.spec, long_run, np.array(self.short_run))
        return LevelsVar(
            spec=self.spec.in_levels(),
            frequency=self.frequency,
            covariance=self.covariance,
            statistics=self.statistics,
            data=self.data,
            sources=self.sources,
            matrix=matrix.tolist(),
            slope=slope.tolist(),
            origin=parse_period(self.frequency, self.trend_origin),
        )
