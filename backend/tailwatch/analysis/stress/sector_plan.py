"""A stress test of a sector-macro model."""

from collections.abc import Mapping, Sequence

from tailwatch.analysis.stress.case import Plan
from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError
from tailwatch.models.binding import Binding
from tailwatch.models.sector_macro import SectorMacroModel
from tailwatch.models.sector_macro.binding import SectorBook
from tailwatch.models.sector_macro.uncertain import UncertainSectors, without_macro_noise
from tailwatch.models.timeseries.variables import quoted
from tailwatch.portfolio import Portfolio
from tailwatch.scenarios import Resolution, Scenario, common_start, scenario_laws
from tailwatch.scenarios.law import natural_horizon
from tailwatch.scenarios.resolution import resolution_of


class SectorPlan(Plan):
    def __init__(
        self,
        portfolio: Portfolio,
        model: SectorMacroModel,
        scenarios: Sequence[Scenario],
        spec: StressSpec,
    ) -> None:
        start = spec.start or common_start(model, scenarios)
        horizon = spec.horizon or natural_horizon(model, scenarios, start)
        self._model, self._scenarios = model, scenarios
        self._book = book = SectorBook(model, portfolio, spec)
        self._laws = scenario_laws(model, scenarios, horizon, start=start)
        if spec.lgd_sweep and not book.takes_lgd:
            raise InputError("lgd_sweep: the model's rates are losses, which hold the LGD already.")
        self.frequency, self.periods = model.frequency, self._laws[0].periods
        self.start, self.start_from = self.periods[0], book.start_from
        self.segments, self.notices, self.warnings = book.sectors, book.notices, []
        self.warnings += [
            f'The LGD of "{scenario.name}" is not used for the loss rates of {quoted(unused)}.'
            for scenario, law in zip(scenarios, self._laws, strict=True)
            if (unused := [name for name in book.without_lgd if name in law.lgd])
        ]
        self.is_linear_in_lgd = not (book.without_lgd or spec.random_lgd)
        self.predicted = ["the macro VAR"]
        self.estimated = "the coefficients and residual deviations of the sectors and of the VAR"

    def bind(
        self, number: int, lgd: float | None, *, prediction: bool, estimation: bool
    ) -> Binding:
        law, uncertain = self._laws[number], None
        if (sectors := law.sectors) is None:
            raise ValueError("the law has no sectors")
        if estimation:
            uncertain = UncertainSectors(self._model, law.macro, sectors, macro_noise=prediction)
        if not prediction:
            sectors = without_macro_noise(sectors, law.macro)
        chosen = law.lgd if lgd is None else dict.fromkeys(self.segments, lgd)
        return self._book.under(sectors, chosen, uncertain)

    def paths(self, number: int) -> Resolution:
        return resolution_of(self._model, self._scenarios[number].name, self._laws[number])

    def change_by_variable(self, number: int) -> Mapping[str, Floats]:
        return self._laws[number].change_by_variable(self._laws[0])
