"""Likelihood-ratio tests of restrictions on β and α."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Self, TypeAlias

import numpy as np
from pydantic import Field, field_validator, model_validator

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.timeseries.results import Caution, ChiSquareTest
from tailwatch.models.vecm import terms
from tailwatch.models.vecm.design import Design, design_of, variables_of
from tailwatch.models.vecm.inference.restricted_fit import Concentrated
from tailwatch.models.vecm.reduced_rank import estimate
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.record import Record
from tailwatch.series import Series
from tailwatch.spec import Name, Spec, decode_json, suggest

_MOST, _LARGEST = 13, 1e12
Weights: TypeAlias = dict[Name, Annotated[float, Field(ge=-_LARGEST, le=_LARGEST)]]
Tests: TypeAlias = dict[str, ChiSquareTest]


class VecmRestrictionSpec(Spec):
    """All are tested together, and each holds in every relation."""

    exclude: tuple[Name, ...] = Field(default=(), max_length=_MOST)
    """Variables or restricted terms that are in no relation."""
    weakly_exogenous: tuple[Name, ...] = Field(default=(), max_length=_MOST)
    """Variables that adjust to no relation."""
    beta: tuple[Weights, ...] = Field(default=(), max_length=_MOST)
    """Weighted sums of β's entries that are zero: {"cpi": 1, "gdp": 1} makes two opposite."""
    alpha: tuple[Weights, ...] = Field(default=(), max_length=_MOST)
    """The same, of α's entries."""

    @field_validator("exclude", "weakly_exogenous", "beta", "alpha", mode="before")
    @classmethod
    def _as_list(cls, given: object) -> object:
        """The command line gives text: one entry by itself, or a list as JSON."""
        if isinstance(given, str) and given.startswith("["):
            return decode_json(given, None)
        return [given] if isinstance(given, str | dict) else given

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.exclude or self.weakly_exogenous or self.beta or self.alpha):
            raise ValueError("give a restriction to test: exclude, weakly_exogenous, beta or alpha")
        for weights in (*self.beta, *self.alpha):
            if max(map(abs, weights.values()), default=0) < 1 / _LARGEST:
                raise ValueError("each linear restriction needs a weight that is not zero")
        return self


class VecmRestricted(Record):
    spec: VecmRestrictionSpec
    test: ChiSquareTest
    variables: tuple[str, ...]
    """The rows of α."""
    terms: tuple[str, ...]
    """The rows of β."""
    relations: list[list[float]]
    """β under the restrictions, normalised on the first rows that they leave free."""
    adjustment: list[list[float]]
    unrestricted_relations: list[list[float]]
    unrestricted_adjustment: list[list[float]]
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...] = ()


def one_by_one(spec: VecmSpec, design: Design) -> tuple[Tests, Tests]:
    """That each term is excluded from β, and that each variable is weakly exogenous."""
    rows, size = terms.long_run(spec), len(spec.names)
    exclusion, exogeneity = Tests(), Tests()
    if not spec.rank:
        return exclusion, exogeneity
    model, of_beta, of_alpha = Concentrated(design, spec.rank), np.eye(len(rows)), np.eye(size)
    for at, name in enumerate(rows):
        if spec.rank < size or at >= size:
            exclusion[name] = model.fit(_excluded(name), of_beta[[at]], of_alpha[:0]).test
        if spec.rank < size and at < size:
            exogeneity[name] = model.fit(_exogenous(name), of_beta[:0], of_alpha[[at]]).test
    return exclusion, exogeneity


def run(
    spec: VecmSpec,
    series: Mapping[str, Series],
    options: VecmRestrictionSpec,
    progress: Callable[[float], None] | None = None,
) -> VecmRestricted:
    if not spec.rank:
        raise InputError("A model of rank 0 has no long-run relation to restrict.")
    notices: list[str] = []
    design, rows = design_of(spec, variables_of(spec, series, notices)), terms.long_run(spec)
    free = estimate(design, spec.rank)
    on_beta = _matrix(options.exclude, options.beta, rows, "β")
    on_alpha = _matrix(options.weakly_exogenous, options.alpha, spec.names, "α")
    claims = [
        *map(_excluded, options.exclude),
        *map(_exogenous, options.weakly_exogenous),
        *(_sum_is_zero("β", each) for each in options.beta),
        *(_sum_is_zero("α", each) for each in options.alpha),
    ]
    found = Concentrated(design, spec.rank).fit("; ".join(claims), on_beta, on_alpha)
    if repeated := len(claims) - found.test.degrees_of_freedom // spec.rank:
        notices.append(f"Restrictions that follow from the others are not counted: {repeated}.")
    return VecmRestricted(
        spec=options,
        test=found.test,
        variables=spec.names,
        terms=rows,
        relations=found.beta.tolist(),
        adjustment=found.alpha.tolist(),
        unrestricted_relations=free.beta.tolist(),
        unrestricted_adjustment=free.alpha.tolist(),
        notices=tuple(notices),
    )


def _matrix(zero: Sequence[str], sums: Sequence[Weights], rows: Sequence[str], what: str) -> Floats:
    given = [*({name: 1.0} for name in zero), *sums]
    for name in (name for each in given for name in each):
        if name not in rows:
            raise InputError(f'{what} has no entry for "{name}"; {suggest(name, rows)}')
    return np.reshape([each.get(name, 0.0) for each in given for name in rows], (-1, len(rows)))


def _excluded(name: str) -> str:
    return f'"{name}" is in no long-run relation'


def _exogenous(name: str) -> str:
    return f'"{name}" does not adjust'


def _sum_is_zero(letter: str, weights: Weights) -> str:
    parts = (
        f"{'−' if weight < 0 else '+'} {f'{abs(weight):g} ' * (abs(weight) != 1)}{letter}({name})"
        for name, weight in weights.items()
        if weight
    )
    return " ".join(parts).removeprefix("+ ") + " = 0"
