"""An exercise made ready for the engine."""

from collections.abc import Sequence

from tailwatch.analysis.exercise.balance import Balance, balances
from tailwatch.analysis.exercise.combine import combine
from tailwatch.analysis.exercise.inputs import ExerciseInputs
from tailwatch.analysis.exercise.spec import ExerciseSpec
from tailwatch.analysis.stress.case import Case
from tailwatch.analysis.stress.cases import Cases
from tailwatch.errors import InputError, Problem
from tailwatch.models.assumptions import Assumptions
from tailwatch.models.factor.spec import FactorModel
from tailwatch.scenarios import Scenario
from tailwatch.series import Frequency
from tailwatch.spec import parse

UNSTATED_UNIT = (
    ' A portfolio that was saved without a unit has "one": upload it again with its unit, or save '
    "the capital without one."
)


class Setting:
    def __init__(self, inputs: ExerciseInputs) -> None:
        self.inputs, self.spec, model = inputs, inputs.spec, inputs.model
        self.amount_label = _amount_label(inputs)
        self.portfolio = portfolio = combine(inputs.tapes, inputs.spec)
        self.fitted: Cases | None = None
        """None under a factor model."""
        self.periods: Sequence[str]
        if isinstance(model, FactorModel):
            _refuse_for_factor(inputs)
            binding = model.bind(portfolio)
            self.cases = [Case(Scenario().name, binding, None, {})]
            self.frequency, self.periods = Frequency.ANNUAL, ["1"]
            notices, warnings = list(binding.notices), list[str]()
        else:
            self.fitted = cases = Cases(portfolio, model, inputs.scenarios, inputs.spec)
            self.cases, self.spec = cases.all, parse(ExerciseSpec, dict(cases.spec))
            self.frequency, self.periods = cases.plan.frequency, cases.plan.periods
            notices, warnings = cases.notices, cases.plan.warnings
        first = self.cases[0].binding
        self.banks = first.bank_names
        self.notices, self.warnings = [*portfolio.notices, *notices], list(warnings)
        exposures = first.book.by_bank(first.book.positions.exposure).tolist()
        self.balances: dict[str, Balance] = balances(
            dict(zip(self.banks, exposures, strict=True)), inputs, self.notices, self.warnings
        )
        """Of the banks whose capital is known."""

    def column(self, bank: str) -> int:
        """In the engine's draws, where a lone bank has none apart from the whole book's."""
        return 1 + self.banks.index(bank) if len(self.banks) > 1 else 0


def _amount_label(inputs: ExerciseInputs) -> str:
    """Amounts are never converted, so all that state a currency or a unit must agree."""
    owners = [(each.name, each.currency, each.unit) for each in inputs.tapes]
    owners += [(f"the capital of {e.bank}", e.currency, e.unit) for e in inputs.banks]
    currencies = {currency.upper(): name for name, currency, _ in owners if currency}
    units: dict[str, str] = {unit: name for name, _, unit in owners if unit}
    for what, stated in ("currencies", currencies), ("units", units):
        if len(stated) > 1:
            found = "; ".join(f'"{value}" for {name}' for value, name in stated.items())
            cause = f"The amounts have different {what}, and are not converted: {found}."
            raise InputError(cause + UNSTATED_UNIT * ("one" in stated))
    return " ".join([*currencies, *(each for each in units if each != "one")])


def _refuse_for_factor(inputs: ExerciseInputs) -> None:
    if list(inputs.scenarios) not in ([], [Scenario()]):
        raise InputError("A factor model has no economy for a scenario to move. Use a fitted one.")
    usual = ExerciseSpec()
    if problems := [
        Problem(cause=f"{name}: it does not apply to a factor model.", option=name)
        for name in (*Assumptions.model_fields, "horizon", "start")
        if getattr(inputs.spec, name) != getattr(usual, name)
    ]:
        raise InputError(problems)
