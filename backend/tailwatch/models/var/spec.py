"""The VAR as users specify it."""

from typing import Literal, Self

from pydantic import Field, model_validator

from tailwatch.models.timeseries.regression import INTERCEPT, coefficient_name, term_name
from tailwatch.models.timeseries.sample import Sample
from tailwatch.models.timeseries.variables import Variable, refuse_repeats
from tailwatch.spec import suggest

MOST_VARIABLES, MOST_LAGS = 20, 24


class VarSpec(Sample):
    kind: Literal["var"] = "var"
    variables: tuple[Variable, ...] = Field(min_length=1, max_length=MOST_VARIABLES)
    """The variables that the model explains."""
    lags: int = Field(ge=1, le=MOST_LAGS)
    exogenous: tuple[Variable, ...] = Field(default=(), max_length=MOST_VARIABLES)
    """Enter every equation in the same period, and are not explained."""
    zero: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """By equation, the terms held at zero: "gdp.l2" for one lag, "gdp" for all of them."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        refuse_repeats(self.all_names, "the variable")
        refuse_repeats(self.terms, "the term")
        keys = (coefficient_name(name, term) for name in self.names for term in self.terms)
        refuse_repeats(keys, "the coefficient")
        for equation, terms in self.zero.items():
            if equation not in self.names:
                raise ValueError(f'zero: no equation "{equation}"; {suggest(equation, self.names)}')
            for term in terms:
                if term not in (valid := (*self.terms, *self.names)):
                    raise ValueError(f'zero: no term "{term}"; {suggest(term, valid)}')
            if not self.free_terms(equation):
                raise ValueError(f'zero: the equation for "{equation}" has no term left')
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.variables)

    @property
    def all_variables(self) -> tuple[Variable, ...]:
        return (*self.variables, *self.exogenous)

    @property
    def all_names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.all_variables)

    @property
    def terms(self) -> tuple[str, ...]:
        """In the order of the design's columns."""
        lagged = (term_name(name, lag) for lag in range(1, self.lags + 1) for name in self.names)
        return (INTERCEPT, *(each.name for each in self.exogenous), *lagged)

    def free_terms(self, equation: str) -> tuple[str, ...]:
        zero = set(self.zero.get(equation, ()))
        whole = zero.intersection(self.names)
        zero |= {term_name(name, lag) for name in whole for lag in range(1, self.lags + 1)}
        return tuple(term for term in self.terms if term not in zero)
