"""What a judgement of lending policy is told."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from tailwatch.portfolio import DEFAULT_LGD
from tailwatch.spec import Name, Spec

MOST_DRAWS = 1_000_000
UNITS_A_YEAR = {"days": 365.25, "weeks": 365.25 / 7, "months": 12.0, "quarters": 4.0, "years": 1.0}


def _split(values: object) -> object:
    """The command line gives 0.95,0.99 as one word."""
    return values.split(",") if isinstance(values, str) else values


def _fraction(value: float) -> float:
    if not 0 < value <= 1:
        raise ValueError(f"{value:g} is not a fraction above 0 and up to 1 (5% is 0.05)")
    return value


def _level(value: float) -> float:
    if not 0.5 <= value <= 0.9999:
        raise ValueError(f"{value:g} is not a fraction from 0.5 to 0.9999 (99.9% is 0.999)")
    return value


_Fraction: TypeAlias = Annotated[float, AfterValidator(_fraction)]
_LISTED, _SORTED = BeforeValidator(_split), AfterValidator(lambda each: tuple(sorted(set(each))))


class LendingTerms(Spec):
    """What each applicant would borrow and lose."""

    size: Name | None = None
    """The column of loan sizes. Left out, all loans are of one size."""
    equal_size: float | None = Field(default=None, ge=1e-9, le=1e15)
    """That one size. Left out, 1, so that amounts count loans."""
    rejected_sizes: Literal["imputed", "given"] | None = None
    """`given` says that the column holds what the rejected applied for; only empty sizes and those
    not above 0 are then imputed. Left out, `imputed`, unless the granting equation reads it."""
    imputation: Literal["mean", "median"] = "mean"
    """Of the granted loans' sizes."""
    fixed_lgd: _Fraction = DEFAULT_LGD
    """The share of its size that a default loses."""
    horizon: float | None = Field(default=None, gt=0)
    """For survival: PDs are for this long, in the unit of the times. Left out, the model's."""
    equal: Literal["volume", "number"] = "volume"
    """What the efficient book has in common with the actual one."""

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        if self.size and self.equal_size:
            raise ValueError('give "size" or "equal_size", not both')
        if self.rejected_sizes and not self.size:
            raise ValueError('"rejected_sizes" needs "size", the column of loan sizes')
        return self


class LendingRisk(LendingTerms):
    """And how the losses are drawn."""

    estimation_risk: bool = True
    """Whether each draw has its own vector of coefficients, shared by all loans."""
    asset_correlation: float = Field(default=0.0, ge=0, le=0.9)
    """Of one systematic factor, which leaves each mean PD as it is."""
    levels: Annotated[
        tuple[Annotated[float, AfterValidator(_level)], ...],
        Field(min_length=1, max_length=4),
        _LISTED,
        _SORTED,
    ] = (0.95, 0.99)
    """Of VaR, as fractions."""
    draws: int = Field(default=10_000, ge=1_000, le=MOST_DRAWS)
    """More are taken where too few reach the tail."""
    seed: int = Field(default=1, ge=0, lt=2**53)


class ThresholdSweepSpec(LendingRisk):
    cutoffs: Annotated[tuple[_Fraction, ...], Field(max_length=50), _LISTED, _SORTED] = ()
    """Each grants those whose PD is at most this. Left out, about twenty that span the PDs."""


class EfficientBookSpec(LendingRisk):
    held_out: bool = True
    """Whether to judge the rule on applicants that it was not fitted to. Takes two more fits."""
    other_rhos: bool = True
    """Whether to find the gain with ρ held at 0 and at the ends of its interval. Takes three."""


class ChosenBookSpec(LendingTerms):
    book: Literal["actual", "efficient", "cutoff"]
    cutoff: _Fraction | None = None
    """The highest PD granted, over the model's own horizon as in the sweep."""
    pd_months: float | None = Field(default=None, ge=0.25, le=600)
    """For the probit: for how many months the loans were followed, and so what its PD covers."""
    time_unit: Literal["days", "weeks", "months", "quarters", "years"] | None = None
    """For survival: the unit of the times. Times from dates are days."""

    @model_validator(mode="after")
    def _check_cutoff(self) -> Self:
        if (self.book == "cutoff") != (self.cutoff is not None):
            raise ValueError('"cutoff" is needed when "book" is cutoff, and only then')
        return self
