"""The library of series. No version ever changes: the same name again is the next version."""

from collections.abc import Sequence

from sqlalchemy import ColumnElement, exists, func, select
from sqlalchemy.orm import Session, aliased, selectinload

from tailwatch.errors import InputError
from tailwatch.series import Recipe, Series, StoredSeries, gaps
from tailwatch.spec import suggest
from tailwatch.store.queries import ConflictError, lock_workspace
from tailwatch.store.tables import SeriesInput, SeriesVersion, StoredModel


def add(
    session: Session,
    workspace_id: str,
    series: Series,
    *,
    notices: Sequence[str],
    file_name: str | None = None,
    file_sha256: str | None = None,
    recipe: Recipe | None = None,
    inputs: Sequence[SeriesVersion] = (),
    generated: bool = False,
) -> SeriesVersion:
    assert series.span, "a series without values is never stored"
    lock_workspace(session, workspace_id)
    previous = latest(session, workspace_id, series.name)
    words = [series.name, series.title, series.unit, series.source, file_name]
    stored = SeriesVersion(
        workspace_id=workspace_id,
        name=series.name,
        version=previous.version + 1 if previous else 1,
        frequency=series.frequency.value,
        title=series.title,
        unit=series.unit,
        source=series.source,
        first=series.span[0],
        last=series.span[1],
        observations=series.observations,
        gap_count=len(gaps(series)),
        # Folded here because SQLite folds only ASCII.
        search_text=" ".join(filter(None, [*words, *series.labels.values()])).casefold(),
        generated=generated or any(each.generated for each in inputs),
        file_name=file_name,
        file_sha256=file_sha256,
        recipe=recipe and recipe.model_dump(mode="json"),
        notices=list(notices),
        content=StoredSeries.of(series).model_dump(mode="json"),
        inputs=list(inputs),
    )
    session.add(stored)
    session.flush()
    return stored


def load(stored: SeriesVersion) -> Series:
    return StoredSeries(**stored.content).to_series()


def latest(session: Session, workspace_id: str, name: str) -> SeriesVersion | None:
    return next(iter(versions(session, workspace_id, name, limit=1)), None)


def require(session: Session, workspace_id: str, name: str) -> SeriesVersion:
    """The latest version."""
    if found := latest(session, workspace_id, name):
        return found
    names = [each.name for each in search(session, workspace_id)[0]]
    hint = suggest(name, names) if names else "upload some first"
    raise InputError(f'the library has no series called "{name}"; {hint}')


def versions(
    session: Session, workspace_id: str, name: str, limit: int | None = None
) -> Sequence[SeriesVersion]:
    """Newest first."""
    query = select(SeriesVersion).filter_by(workspace_id=workspace_id, name=name)
    return session.scalars(query.order_by(SeriesVersion.version.desc()).limit(limit)).all()


def search(
    session: Session,
    workspace_id: str,
    words: str = "",
    *conditions: ColumnElement[bool],
    limit: int | None = None,
    offset: int = 0,
) -> tuple[Sequence[SeriesVersion], int]:
    """The latest versions that match every word, by name; and how many there are in all."""
    where = [SeriesVersion.workspace_id == workspace_id, _is_latest(), *conditions]
    where += [
        SeriesVersion.search_text.contains(word, autoescape=True)
        for word in words.casefold().split()
    ]
    order = (func.lower(SeriesVersion.name), SeriesVersion.name)
    query = select(SeriesVersion).where(*where).order_by(*order)
    total = session.scalar(select(func.count()).select_from(SeriesVersion).where(*where))
    return session.scalars(query.limit(limit).offset(offset)).all(), total or 0


def out_of_date(session: Session, workspace_id: str) -> list[SeriesVersion]:
    """Derived series with a newer input, however far back; each after those that it uses."""
    is_current = (SeriesVersion.workspace_id == workspace_id, _is_latest())
    current_ids = set(session.scalars(select(SeriesVersion.id).where(*is_current)))
    derived = select(SeriesVersion).where(*is_current, SeriesVersion.recipe.is_not(None))
    stale: dict[str, SeriesVersion] = {}
    fresh: set[str] = set()

    def visit(version: SeriesVersion) -> bool:
        if version.id not in current_ids or version.id in stale:
            return True
        if version.id in fresh or version.recipe is None:
            return False
        if sum(visit(each) for each in version.inputs):
            stale[version.id] = version
        else:
            fresh.add(version.id)
        return version.id in stale

    for version in session.scalars(derived.options(selectinload(SeriesVersion.inputs))):
        visit(version)
    return list(stale.values())


def remove(session: Session, stored: SeriesVersion) -> None:
    lock_workspace(session, stored.workspace_id)
    users = select(SeriesVersion).join(SeriesInput, SeriesInput.derived_id == SeriesVersion.id)
    if user := session.scalar(users.where(SeriesInput.input_id == stored.id)):
        raise ConflictError(
            f'"{user.name}", version {user.version}, is derived from this; delete that first'
        )
    fitted = select(StoredModel.name).where(StoredModel.inputs.contains(stored))
    if model := session.scalar(fitted):
        raise ConflictError(f'The model "{model}" was fitted on this; delete that first')
    session.delete(stored)


def _is_latest() -> ColumnElement[bool]:
    newer = aliased(SeriesVersion)
    return ~exists().where(
        newer.workspace_id == SeriesVersion.workspace_id,
        newer.name == SeriesVersion.name,
        newer.version > SeriesVersion.version,
    )
