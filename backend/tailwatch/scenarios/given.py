"""A scenario's path as all that a typed-in hazard model knows of the economy."""

from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard import HazardModel, paths_from_series
from tailwatch.models.hazard.macro import check_frequency
from tailwatch.models.timeseries.variables import quoted
from tailwatch.scenarios.spec import Scenario
from tailwatch.series import Series
from tailwatch.spec import suggest


def given_series(model: HazardModel, scenario: Scenario) -> dict[str, Series]:
    """The model's variables, after their steps."""
    needs = list(dict.fromkeys(name for each in model.spec.variables for name in each.needs()))
    path = scenario.path
    if not path or path.dates == "shift" or scenario.shocks or scenario.worst_moves:
        raise InputError(
            f'The model was typed in, so it has no macro history. "{scenario.name}" must be a '
            f"dated path alone, with {quoted(needs)} from the earliest lag on."
        )
    offered = {each.name: each for each in path.series}
    for name in path.columns:
        if name not in needs:
            raise InputError(f'path.columns: the model has no "{name}"; {suggest(name, needs)}')
    sources = {}
    for name in needs:
        if (column := path.columns.get(name, name)) is None or column not in offered:
            cause = f'No series of the path of "{scenario.name}" gives "{name}".'
            option, choices = f"path.columns.{name}", tuple(offered)
            raise InputError(
                Problem(cause=cause, code="path_column", option=option, choices=choices)
            )
        sources[name] = offered[column].model_copy(update={"name": name}).to_series()
    variables = paths_from_series(model, sources)
    for each in variables.values():
        check_frequency(each, model.timeline.calendar("to join macro series"))
    return variables
