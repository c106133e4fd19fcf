"""How a portfolio is run under a fitted model."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from tailwatch.models.hazard.spec import AgeUnit, PeriodLength
from tailwatch.models.var.spec import MOST_LAGS
from tailwatch.spec import Spec

Lgd: TypeAlias = Annotated[float, Field(ge=0, le=1)]
Balance: TypeAlias = Literal["surviving", "constant"]
StartFrom: TypeAlias = Literal["own-pd", "sector-rate", "score"]


class RandomLgd(Spec):
    """Moves the log odds of every LGD. The given LGD is the median while default rates stay put."""

    sensitivity: float = Field(default=0.3, ge=0, le=3)
    """The rise for each unit that the sector's log odds of default have risen since the start."""
    volatility: float = Field(default=0.2, ge=0, le=3)
    """The standard deviation of a further move in each period, which all sectors share."""


class Assumptions(Spec):
    sectors: dict[str, str] = Field(default_factory=dict)
    """By the portfolio's sector, the model's that it follows. The rest are matched by name."""
    start_from: StartFrom | None = None
    """Own PD: each row starts from its PD and moves with its sector. Sector rate: each row has its
    sector's rate. Score: a hazard model scores the rows. Left empty, score for a hazard model, and
    otherwise own PD if the portfolio has PDs."""
    balance: Balance = "surviving"
    """Constant replaces what a sector total loses. A borrower always defaults at most once."""
    lgd: Lgd | dict[str, Lgd] | None = None
    """For all rows, or by the model's sector. It replaces the portfolio's, and a scenario's LGD
    replaces both."""
    random_lgd: RandomLgd | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    """A hazard model's name for a column to the portfolio's, where they differ."""
    age_unit: AgeUnit | None = None
    """Of ages given as numbers. Left empty, the hazard model's."""
    frequency: PeriodLength | None = None
    """For a hazard model whose numbered periods have no stated length."""
    effects: Literal["independent", "correlated"] = "independent"
    """Correlated: a hazard model's segments move together as their estimated effects did."""
    granular: bool = False
    """Treat every row as a sector total: add up probabilities rather than draw defaults."""
    economy_lags: int = Field(default=2, ge=1, le=MOST_LAGS)
    """Of the VAR that is fitted to a hazard model's macro variables."""
    estimation_risk: bool = False
    """Draw the model's parameters from the law of their estimates."""
    prediction_risk: bool = True
    """Draw the errors of the forecasts that the PDs rest on: a forecast input's, and the macro
    VAR's. Without it, they follow their central paths."""
