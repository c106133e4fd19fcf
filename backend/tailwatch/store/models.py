"""Fitted models, and the series that each was fitted on."""

from collections.abc import Mapping

from sqlalchemy import select
from sqlalchemy.orm import Session

from tailwatch.errors import InputError
from tailwatch.models.fitting import FittedModel, fit_kind
from tailwatch.models.timeseries.variables import Variable, series_needed, with_variables
from tailwatch.record import Record
from tailwatch.series import Recipe
from tailwatch.spec import Spec, parse
from tailwatch.store import histories
from tailwatch.store import series as library
from tailwatch.store.database import Database
from tailwatch.store.queries import ConflictError, lock_workspace
from tailwatch.store.tables import Exercise, SeriesVersion, StoredModel, StressTest


class ModelHeadline(Record):
    """Enough of a model for a list of them."""

    observations: int | None
    converged: bool
    warnings: int
    has_economy: bool
    """Whether scenarios can move it."""
    gives_losses: bool


def find_inputs(session: Session, workspace_id: str, spec: Spec) -> list[SeriesVersion]:
    """The latest versions of the series that a spec names, and of all that they are made from."""
    stale = {each.name for each in library.out_of_date(session, workspace_id)}
    waiting, found = series_needed(spec), {}
    while waiting:
        if (name := waiting.pop()) in stale:
            raise InputError(f'"{name}" was derived from older versions; derive it again first')
        if name not in found:
            found[name] = library.require(session, workspace_id, name)
            waiting += [each.name for each in found[name].inputs]
    return list(found.values())


def refuse_imported(stored: StoredModel) -> None:
    if not (stored.inputs or stored.history):
        raise ConflictError(f'"{stored.name}" was imported, so its data is not stored here')


def spec_and_data(database: Database, stored: StoredModel) -> tuple[Spec, object]:
    """A derived macro series is replaced by its recipe, so that a scenario's path follows it."""
    recipes = {each.name: Recipe(**each.recipe) for each in stored.inputs if each.recipe}
    asked = parse(fit_kind(stored.kind).spec, stored.spec)
    spec = with_variables(asked, lambda variable: _unfolded(variable, recipes))
    series = {each.name: library.load(each) for each in stored.inputs}
    return spec, histories.load(database, stored.history, series) if stored.history else series


def _unfolded(variable: Variable, recipes: Mapping[str, Recipe]) -> Variable:
    while variable.follows_scenarios and (recipe := recipes.get(variable.source_name)):
        steps = (*recipe.steps, *variable.steps)
        variable = parse(type(variable), dict(variable) | {"source": recipe.source, "steps": steps})
    return variable


def keep(stored: StoredModel, model: FittedModel) -> None:
    stored.content, kind = model.model_dump(mode="json"), fit_kind(model.kind)
    stored.headline = ModelHeadline(
        observations=model.observations,
        converged=model.converged,
        warnings=len(model.warnings),
        has_economy=kind.takes_scenarios and bool(series_needed(model.spec)),
        gives_losses=kind.gives_losses,
    ).model_dump()


def load(stored: StoredModel) -> FittedModel:
    if stored.content is None:
        raise ConflictError(f'"{stored.name}" has not been fitted: {stored.status}')
    return fit_kind(stored.kind).model.model_validate(stored.content)


def remove(session: Session, stored: StoredModel) -> None:
    lock_workspace(session, stored.workspace_id)
    for table in StressTest, Exercise:
        if user := session.scalar(select(table.name).filter_by(model_id=stored.id)):
            raise ConflictError(f'The {table.noun} "{user}" uses this model; delete that first')
    session.delete(stored)
