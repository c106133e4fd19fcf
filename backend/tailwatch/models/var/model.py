"""A fitted VAR. It holds its data, so it forecasts with nothing else at hand."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.regression import coefficient_name
from tailwatch.models.timeseries.results import Caution, ChiSquareTest, Coefficient
from tailwatch.models.timeseries.statistics import Description
from tailwatch.models.var.diagnostics import LagTable
from tailwatch.models.var.system import VarSystem
from tailwatch.record import Record


class VarEquation(Record):
    r_squared: float
    sigma: float
    """The residuals' standard deviation."""
    actual: list[float]
    fitted: list[float]
    """One period ahead, in the model's `periods`."""
    residuals: Description


class VarModel(VarSystem):
    kind: Literal["var"] = "var"
    format_version: Literal[1] = 1
    observations: int
    converged: bool = True
    """Least squares has a closed form."""
    log_likelihood: float
    coefficients: dict[str, Coefficient]
    """As "equation:term". Terms held at zero are absent."""
    periods: tuple[str, ...]
    """Those fitted."""
    equations: dict[str, VarEquation]
    roots: list[float]
    """Moduli, largest first. The model is stable if all are below 1."""
    lag_table: LagTable | None
    """Empty if the sample is too short for one, or the units too extreme."""
    normality: ChiSquareTest
    serial_correlation: dict[int, ChiSquareTest]
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        # A saved file can be edited, and a lost coefficient must not pass for a zero.
        spec, covariance = self.spec, self.covariance
        keys = {coefficient_name(n, term) for n in spec.names for term in spec.free_terms(n)}
        needs = {name for each in spec.all_variables for name in each.needs()}
        if keys != set(self.coefficients):
            raise ValueError("the coefficients are not those of the spec")
        if set(self.data) != set(spec.all_names) or set(self.sources) != needs:
            raise ValueError("the data is not that of the spec")
        check_covariance(covariance, len(spec.names))
        return self

    def estimates(self) -> Floats:
        """(equations, terms), with the restricted zeros in place."""
        found = {key: each.estimate for key, each in self.coefficients.items()}
        terms = self.spec.terms
        return np.array(
            [[found.get(coefficient_name(n, term), 0.0) for term in terms] for n in self.spec.names]
        )


def check_covariance(rows: list[list[float]], size: int) -> None:
    if len(rows) != size or any(len(row) != size for row in rows):
        raise ValueError(f"the covariance must have {size} rows and columns")
    matrix = np.array(rows)
    if np.isfinite(matrix).all() and (np.diag(matrix) > 0).all():
        spread = np.sqrt(np.diag(matrix))
        correlation = matrix / np.outer(spread, spread)
        if np.allclose(correlation, correlation.T) and np.linalg.eigvalsh(correlation)[0] > -1e-8:
            return
    raise ValueError("the covariance must be symmetric and positive semi-definite")
