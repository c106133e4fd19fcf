"""What drives an exercise's losses, as far as it is short enough to stand in the result."""

from typing import Literal

from tailwatch.analysis.exercise.spec import BaselClass
from tailwatch.analysis.results import Figure
from tailwatch.record import Record


class LargeExposure(Record):
    label: str
    sector: str
    exposure: float
    banks: list[str]
    """The lenders, the largest first."""


class Concentration(Record):
    """Of the system or of one bank, by exposure. An HHI is the sum of the squared shares."""

    name_hhi: float
    """A pool counts as its equal borrowers, and a sector total as infinitely many."""
    sector_hhi: float
    largest_sector: str
    largest_sector_share: float
    share_in_totals: float
    """Of the exposure: sector totals, whose names are unknown."""
    largest: list[LargeExposure]
    """Single borrowers, and one member of a pool."""
    over_tenth_of_capital: int | None
    over_quarter_of_capital: int | None
    """How many borrowers are that large. Empty where the capital is not known."""
    shared_borrowers: int
    """Those that borrow from several banks."""
    shared_exposure: float


class AddOns(Record):
    """At the highest level."""

    granular_var: Figure
    """With every borrower made infinitely small."""
    name_var: Figure
    name_es: Figure
    """The book's own figure less the granular one."""
    one_factor_var: float | None
    """Granular, and with all sectors' factors made one. Exact."""
    sector_var: Figure | None
    """Granular VaR less that. Below 0, it is the gain from spreading over sectors."""


class ScenarioAddOns(Record):
    scenario: str
    system: AddOns
    banks: dict[str, AddOns]


class BaselFigures(Record):
    exposure: float
    expected_loss: float
    capital: float
    """8% of the risk-weighted assets."""
    one_year_capital: float
    """Without the maturity adjustment, and so for defaults alone."""


class BaselBook(Record):
    whole: BaselFigures
    classes: dict[BaselClass, BaselFigures]


class BaselCapital(Record):
    system: BaselBook
    banks: dict[str, BaselBook]
    notices: list[str]


class Drivers(Record):
    columns: list[str]
    """What contributions are given by."""
    concentration: Concentration
    bank_concentration: dict[str, Concentration]
    most_shared: list[LargeExposure]
    """The largest borrowers of several banks."""
    factors: Literal["one", "several", "fitted"]
    """There is a sector add-on only with several."""
    add_ons: list[ScenarioAddOns]
    basel: BaselCapital | None
    """Empty if the portfolios have no PDs."""
    notices: list[str]
    warnings: list[str]
