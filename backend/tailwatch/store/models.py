"""Fitted models, and the series that each was fitted on."""

from collections.abc import Mapping

from sqlalchemy import select
from sqlalchemy.orm import Session

from tailwatch.errors import InputError
from tailwatch.models.fitting import FittedModel, fit_kind
from tailwatch.models.timeseries.variables import Variable, variables_of
from tailwatch.record import Record
from tailwatch.series import Recipe, Series
from tailwatch.spec import Spec, parse
from tailwatch.store import series as library
from tailwatch.store.queries import ConflictError, lock_workspace
from tailwatch.store.tables import SeriesVersion, StoredModel, StressTest


class ModelHeadline(Record):
    """Enough of a model for a list of them."""

    observations: int | None
    converged: bool
    warnings: int


def find_inputs(session: Session, workspace_id: str, spec: Spec) -> list[SeriesVersion]:
    """The latest versions of the series that a spec names, and of all that they are made from."""
    stale = {each.name for each in library.out_of_date(session, workspace_id)}
    variables = (each for field in variables_of(spec).values() for each in field)
    waiting, found = [name for each in variables for name in each.needs()], {}
    while waiting:
        if (name := waiting.pop()) in stale:
            raise InputError(f'"{name}" was derived from older versions; derive it again first')
        if name not in found:
            found[name] = library.require(session, workspace_id, name)
            waiting += [each.name for each in found[name].inputs]
    return list(found.values())


def spec_and_series(stored: StoredModel) -> tuple[Spec, dict[str, Series]]:
    """A derived macro series is replaced by its recipe, so that a scenario's path follows it."""
    spec = parse(fit_kind(stored.kind).spec, stored.spec)
    if not stored.inputs:
        raise ConflictError(f'"{stored.name}" was imported, so its data is not in the library')
    recipes = {each.name: Recipe(**each.recipe) for each in stored.inputs if each.recipe}
    unfolded = {
        field: tuple(_unfolded(each, recipes) for each in variables)
        for field, variables in variables_of(spec).items()
    }
    series = {each.name: library.load(each) for each in stored.inputs}
    return parse(type(spec), dict(spec) | unfolded), series


def _unfolded(variable: Variable, recipes: Mapping[str, Recipe]) -> Variable:
    while variable.follows_scenarios and (recipe := recipes.get(variable.source_name)):
        steps = (*recipe.steps, *variable.steps)
        variable = parse(type(variable), dict(variable) | {"source": recipe.source, "steps": steps})
    return variable


def keep(stored: StoredModel, model: FittedModel) -> None:
    stored.content = model.model_dump(mode="json")
    stored.headline = ModelHeadline(
        observations=model.observations, converged=model.converged, warnings=len(model.warnings)
    ).model_dump()


def load(stored: StoredModel) -> FittedModel:
    if stored.content is None:
        raise ConflictError(f'"{stored.name}" has not been fitted: {stored.status}')
    return fit_kind(stored.kind).model.model_validate(stored.content)


def remove(session: Session, stored: StoredModel) -> None:
    lock_workspace(session, stored.workspace_id)
    if user := session.scalar(select(StressTest.name).filter_by(model_id=stored.id)):
        raise ConflictError(f'The stress test "{user}" uses this model; delete that first')
    session.delete(stored)
