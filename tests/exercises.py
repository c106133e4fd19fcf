"""Small exercises."""

from tailwatch import FactorModel
from tailwatch.analysis.exercise.inputs import ExerciseInputs, Tape
from tailwatch.analysis.exercise.run import run_exercise
from tailwatch.analysis.exercise.spec import ExerciseSpec
from tailwatch.banks import BankFigures
from tailwatch.scenarios import Scenario


def inputs(tapes, banks=None, model=None, scenarios=(), **settings):
    """`tapes` are portfolios by name, and `banks` their figures by name."""
    return ExerciseInputs(
        [each if isinstance(each, Tape) else Tape(name, each) for name, each in tapes.items()],
        model or FactorModel(asset_correlation=0.2),
        [Scenario.model_validate(each) for each in scenarios],
        [BankFigures(bank=name, **each) for name, each in (banks or {}).items()],
        ExerciseSpec(**{"draws": 20_000, **settings}),
    )


def exercise(*arguments, **settings):
    return run_exercise(inputs(*arguments, **settings), threads=1).result
