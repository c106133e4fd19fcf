"""What a VECM's terms and coefficients are called."""

from tailwatch.engine.arrays import Floats
from tailwatch.models.timeseries.regression import coefficient_name, term_name
from tailwatch.models.vecm.design import RESTRICTED, UNRESTRICTED
from tailwatch.models.vecm.spec import VecmSpec


def relations(spec: VecmSpec) -> tuple[str, ...]:
    return tuple(f"relation{number + 1}" for number in range(spec.rank))


def long_run(spec: VecmSpec) -> tuple[str, ...]:
    """The rows of β."""
    return (*spec.names, *RESTRICTED[spec.deterministic])


def short_run(spec: VecmSpec) -> tuple[str, ...]:
    lagged = (term_name(f"d.{name}", lag) for lag in spec.lags for name in spec.names)
    return (*UNRESTRICTED[spec.deterministic], *lagged)


def of_equations(spec: VecmSpec) -> tuple[str, ...]:
    return (*relations(spec), *short_run(spec))


def by_name(spec: VecmSpec, beta: Floats, equations: Floats) -> dict[str, float]:
    """The free entries of β, and (equations, their terms)."""
    free = slice(spec.rank, None)
    blocks = (
        (relations(spec), long_run(spec)[free], beta[free].T),
        (spec.names, of_equations(spec), equations),
    )
    return {
        coefficient_name(owner, term): value
        for owners, terms, matrix in blocks
        for owner, row in zip(owners, matrix.tolist(), strict=True)
        for term, value in zip(terms, row, strict=True)
    }


def only_column(matrix: Floats) -> list[float] | None:
    return matrix[:, 0].tolist() if matrix.shape[1] == 1 else None
