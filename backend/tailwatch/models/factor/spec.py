"""The factor model as users type it."""

from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from pydantic import ValidationError, field_validator, model_validator
from pydantic_core.core_schema import ValidationInfo, ValidatorFunctionWrapHandler

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.factor.correlation import is_positive_semidefinite, nearest_correlation
from tailwatch.spec import Spec

if TYPE_CHECKING:
    from tailwatch.models.binding import Binding
    from tailwatch.portfolio import Portfolio

MAX_SECTORS = 1000
AssetCorrelation = float | Literal["basel"]

_FORMS = {
    "asset_correlation": 'a number, "basel", or one of these for each sector',
    "sector_correlation": "a number, or a matrix of numbers",
}


class FactorModel(Spec):
    """One year. Each borrower's assets move with its sector's factor, and the factors together."""

    kind: Literal["factor"] = "factor"
    format_version: Literal[1] = 1
    asset_correlation: AssetCorrelation | dict[str, AssetCorrelation] = "basel"
    """Between two borrowers of one sector: from 0 to below 1, or "basel" for the corporate
    formula. One value for all, or one for each sector."""
    sector_correlation: float | list[list[float]] | dict[str, dict[str, float]] = 1.0
    """Between the sectors' factors: one number, a matrix, or {sector: {sector: number}}.
    At 1 there is a single factor."""
    sectors: list[str] | None = None
    """Names the matrix's rows. Without it they follow the keys of `asset_correlation`."""

    @field_validator(*_FORMS, mode="wrap")
    @classmethod
    def _one_message(
        cls, value: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> Any:
        # Pydantic would give one message for each member of the union.
        try:
            return handler(value)
        except ValidationError:
            raise ValueError(f"must be {_FORMS[str(info.field_name)]}") from None

    @model_validator(mode="after")
    def _check(self) -> Self:
        asset = self.asset_correlation
        for sector, value in asset.items() if isinstance(asset, dict) else [("", asset)]:
            if value != "basel" and not 0 <= value < 1:
                where = f' for "{sector}"' if sector else ""
                raise ValueError(
                    f"asset_correlation{where} is {value:g}, but must be a fraction "
                    "from 0 to below 1 (15% is 0.15)"
                )
        if isinstance(self.sector_correlation, float):
            if not -1 <= self.sector_correlation <= 1:
                raise ValueError("sector_correlation must be a fraction from -1 to 1 (50% is 0.5)")
        else:
            _check_matrix(*self.named_matrix())
        return self

    def named_matrix(self) -> tuple[list[str] | None, Floats]:
        """A typed-in matrix and its sectors, if the model names them."""
        given, asset = self.sector_correlation, self.asset_correlation
        if isinstance(given, dict):
            return _from_pairs(given)
        assert isinstance(given, list)
        if not given or any(len(row) != len(given) for row in given):
            raise ValueError("sector_correlation must have as many columns as rows")
        return self.sectors or (list(asset) if isinstance(asset, dict) else None), np.array(given)

    def describe(self) -> str:
        asset, between = self.asset_correlation, self.sector_correlation
        if isinstance(asset, dict):
            within = "correlations by sector"
        else:
            within = "Basel correlation" if asset == "basel" else f"correlation {asset:g}"
        if between == 1:
            return f"One factor, {within}"
        linked = f"at {between:g}" if isinstance(between, float) else "by matrix"
        return f"Sector factors {linked}, {within}"

    def bind(self, portfolio: "Portfolio") -> "Binding":
        from tailwatch.models.factor.binding import bind

        return bind(self, portfolio)


def _from_pairs(pairs: dict[str, dict[str, float]]) -> tuple[list[str], Floats]:
    names = list(dict.fromkeys([*pairs, *(name for row in pairs.values() for name in row)]))
    _check_size(len(names))
    matrix = np.eye(len(names))
    for i, first in enumerate(names):
        for j, second in enumerate(names):
            value = pairs.get(first, {}).get(second, pairs.get(second, {}).get(first))
            if value is not None:
                matrix[i, j] = value
            elif i != j:
                raise ValueError(f'sector_correlation has no value for "{first}" with "{second}"')
    return names, matrix


def _check_size(sectors: int) -> None:
    if not 1 <= sectors <= MAX_SECTORS:
        raise ValueError(f"sector_correlation must cover from 1 to {MAX_SECTORS:,} sectors")


def _check_matrix(names: list[str] | None, matrix: Floats) -> None:
    _check_size(len(matrix))
    if names is not None and (len(names) != len(matrix) or len(set(names)) != len(names)):
        raise ValueError(
            f"sector_correlation has {len(matrix)} rows, "
            f"but {len(set(names))} different sectors are named"
        )
    labels = [f'"{name}"' for name in names] if names else list(range(1, len(matrix) + 1))
    for faults, cause in (
        (np.abs(matrix) > 1, "must be a fraction from -1 to 1"),
        (np.diag(np.abs(np.diag(matrix) - 1) > 1e-9), "is on the diagonal, so must be 1"),
        (np.abs(matrix - matrix.T) > 1e-9, "differs from its mirror image across the diagonal"),
    ):
        if faults.any():
            i, j = np.argwhere(faults)[0]
            raise ValueError(
                f"sector_correlation, row {labels[i]}, column {labels[j]}: {matrix[i, j]:g} {cause}"
            )
    if not is_positive_semidefinite(matrix):
        nearest = nearest_correlation(matrix)
        raise InputError(
            Problem(
                cause="sector_correlation is not positive semi-definite: no factors can have "
                "all these correlations at once. The nearest valid matrix moves no entry by "
                f"more than {np.abs(nearest - matrix).max():.4f}",
                code="not_positive_semidefinite",
                option="sector_correlation",
                suggestion=nearest.tolist(),
            )
        )
