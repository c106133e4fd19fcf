"""Recipes followed on the library's latest versions."""

from sqlalchemy.orm import Session

from tailwatch.errors import InputError
from tailwatch.series import Derived, Recipe, derive
from tailwatch.store import series as library
from tailwatch.store.tables import SeriesVersion


def work_out(
    session: Session, workspace_id: str, name: str, recipe: Recipe
) -> tuple[Derived, list[SeriesVersion]]:
    inputs = [library.require(session, workspace_id, needed) for needed in recipe.needs()]
    return derive(recipe, {each.name: library.load(each) for each in inputs}, name=name), inputs


def add(session: Session, workspace_id: str, name: str, recipe: Recipe) -> SeriesVersion:
    previous = library.latest(session, workspace_id, name)
    if previous and previous.recipe is None:
        raise InputError(f'"{name}" is an uploaded series; give the derived one another name')
    derived, inputs = work_out(session, workspace_id, name, recipe)
    if name in _ancestors(session, inputs):
        raise InputError(f'"{name}" cannot be derived from itself; give the result another name')
    if previous and previous.frequency != derived.series.frequency:
        raise InputError(f'"{name}" exists and is {previous.frequency}; choose another name')
    return library.add(
        session, workspace_id, derived.series, notices=derived.notices, recipe=recipe, inputs=inputs
    )


def refresh(session: Session, workspace_id: str) -> tuple[list[SeriesVersion], dict[str, str]]:
    """New versions of what is out of date, and by name why any could not be made."""
    made: list[SeriesVersion] = []
    failed: dict[str, str] = {}
    for stale in library.out_of_date(session, workspace_id):
        recipe = Recipe.model_validate(stale.recipe)
        if waiting := [name for name in recipe.needs() if name in failed]:
            failed[stale.name] = f'It uses "{waiting[0]}", which could not be updated.'
            continue
        try:
            made.append(add(session, workspace_id, stale.name, recipe))
        except InputError as error:
            failed[stale.name] = str(error)
    return made, failed


def _ancestors(session: Session, inputs: list[SeriesVersion]) -> set[str]:
    """By their latest recipes, which are what a refresh would follow."""
    names, waiting = set(), list(inputs)
    while waiting:
        version = waiting.pop()
        if version.name not in names:
            names.add(version.name)
            newest = library.latest(session, version.workspace_id, version.name)
            waiting += newest.inputs if newest else []
    return names
