"""How a portfolio is run under a fitted model."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from tailwatch.spec import Spec

Lgd: TypeAlias = Annotated[float, Field(ge=0, le=1)]
Balance: TypeAlias = Literal["surviving", "constant"]
StartFrom: TypeAlias = Literal["own-pd", "sector-rate"]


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
    sector's rate. Left empty, own PD if the portfolio has PDs."""
    balance: Balance = "surviving"
    """Constant replaces what a sector total loses. A borrower always defaults at most once."""
    lgd: Lgd | dict[str, Lgd] | None = None
    """For all rows, or by the model's sector. It replaces the portfolio's, and a scenario's LGD
    replaces both."""
    random_lgd: RandomLgd | None = None
