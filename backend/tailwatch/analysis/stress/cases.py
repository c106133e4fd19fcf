"""Turns a portfolio, a model and scenarios into what the engine runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tailwatch.analysis.stress.spec import MOST_SCENARIOS, StressSpec
from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.binding import Binding
from tailwatch.models.sector_macro import SectorMacroModel
from tailwatch.models.sector_macro.binding import SectorBook
from tailwatch.models.timeseries.variables import refuse_repeats
from tailwatch.portfolio import Portfolio
from tailwatch.record import Record
from tailwatch.scenarios import Resolution, Scenario, common_start, scenario_laws
from tailwatch.scenarios.law import natural_horizon
from tailwatch.scenarios.resolution import resolution_of


@dataclass(frozen=True, eq=False)
class Case:
    """The portfolio under one scenario."""

    binding: Binding
    paths: Resolution
    change_by_variable: Mapping[str, Floats]
    """(periods, segments): each variable's part in the shift's change from the first case."""


class Cases:
    def __init__(
        self, portfolio: Portfolio, model: Record, scenarios: Sequence[Scenario], spec: StressSpec
    ) -> None:
        if not isinstance(model, SectorMacroModel):
            raise InputError(
                "A VAR has no default rates. Run a sector-macro model, which has both."
            )
        _check(scenarios)
        start = spec.start or common_start(model, scenarios)
        horizon = spec.horizon or natural_horizon(model, scenarios, start)
        self._book = book = SectorBook(model, portfolio, spec)
        self._laws = laws = scenario_laws(model, scenarios, horizon, start=start)
        if spec.lgd_sweep and not book.takes_lgd:
            raise InputError("lgd_sweep: the model's rates are losses, which hold the LGD already.")
        settled = {"start": laws[0].periods[0], "horizon": horizon, "start_from": book.start_from}
        self.spec = spec.model_copy(update=settled)
        self.segments, self.notices = book.sectors, book.notices
        self.is_linear_in_lgd = not (book.without_lgd or spec.random_lgd)
        self.all = [
            Case(binding, resolution_of(model, each.name, law), law.change_by_variable(laws[0]))
            for each, law, binding in zip(scenarios, laws, self.bindings(), strict=True)
        ]

    def bindings(self, lgd: float | None = None) -> list[Binding]:
        """With `lgd`, every row has that one."""
        flat = None if lgd is None else dict.fromkeys(self.segments, lgd)
        return [self._book.under(law.sectors, flat or law.lgd) for law in self._laws if law.sectors]


def _check(scenarios: Sequence[Scenario]) -> None:
    if not 1 <= len(scenarios) <= MOST_SCENARIOS:
        raise InputError(f"A stress test takes from 1 to {MOST_SCENARIOS} scenarios.")
    try:
        refuse_repeats((each.name for each in scenarios), "Among the scenarios, the name")
    except ValueError as error:
        raise InputError(f"{error}.") from None
