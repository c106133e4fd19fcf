"""Reads a file of series into the library, or only says what that would do."""

from dataclasses import replace

from sqlalchemy.orm import Session

from tailwatch.errors import InputError, Problem
from tailwatch.intake.faults import quoted
from tailwatch.intake.series import SeriesDetected, SeriesFile, SeriesOptions, read_series
from tailwatch.intake.table import Source
from tailwatch.jobs.context import Context, Save
from tailwatch.jobs.staged import Staged, import_staged
from tailwatch.record import Record
from tailwatch.series import Frequency, Series, gaps
from tailwatch.spec import Name, Spec, suggest
from tailwatch.store import series as library
from tailwatch.store import uploads
from tailwatch.store.queries import lock_workspace
from tailwatch.store.succession import Succession, succession
from tailwatch.store.tables import Document

KIND, PREVIEW_KIND = "series-import", "series-preview"
MAX_SERIES, LONGEST_NAME = 2000, 600


class SeriesLabels(Spec):
    name: Name | None = None
    title: Name | None = None
    unit: Name | None = None
    source: Name | None = None


class SeriesImport(Spec):
    options: SeriesOptions = SeriesOptions()
    prefix: Name | None = None
    """Put before each name, to keep the series apart from others so called."""
    labels: dict[str, SeriesLabels] = {}  # noqa: RUF012
    """By a series' name in the file: what to call it, and what the file does not say."""
    accept_doubts: bool = False
    """Make a new version even where the series looks like a different one of the same name."""


class Request(Staged):
    series: SeriesImport


class FoundSeries(Record):
    name_in_file: str
    name: str
    title: str | None
    unit: str | None
    frequency: Frequency
    first: str | None
    last: str | None
    last_value: float | None
    observations: int
    gap_count: int
    follows: Succession | None


class SeriesPreview(Record):
    series: list[FoundSeries]
    notices: list[str]
    detected: SeriesDetected


def preview(context: Context, request: Document) -> Save:
    asked = Request(**request)
    with uploads.opened(context.database, asked.find(context)) as source:
        file = read_series(source, asked.series.options, progress=context.progress)
    with context.database() as session:
        planned = _plan(session, context.workspace_id, file, asked.series)
    found = [_found(name, *plan) for name, plan in planned.items()]
    shown = SeriesPreview(series=found, notices=list(file.notices), detected=file.detected)
    return lambda _: shown.model_dump(mode="json")


def run(context: Context, request: Document) -> Save:
    asked = Request(**request)
    return import_staged(
        context,
        asked,
        lambda source, upload: prepare(context, source, upload.blob.sha256, asked.series),
    )


def prepare(
    context: Context, source: Source, sha256: str, asked: SeriesImport, *, generated: bool = False
) -> Save:
    file = read_series(source, asked.options, progress=context.progress)
    if len(file.series) > MAX_SERIES:
        cause = f"holds {len(file.series):,} series; select at most {MAX_SERIES:,} at a time"
        raise InputError(cause, file=source.name)
    with context.database() as session:
        _accepted(session, context.workspace_id, file, asked, source.name)

    def save(session: Session) -> Document:
        lock_workspace(session, context.workspace_id)  # The library may have changed meanwhile.
        kept = _accepted(session, context.workspace_id, file, asked, source.name)
        notices = list(file.notices)
        if empty := len(file.series) - len(kept):
            notices.append(f"{empty:,} of the file's series have no values, and were left out.")
        stored = [
            library.add(
                session,
                context.workspace_id,
                series,
                notices=file.notices,
                file_name=source.name,
                file_sha256=sha256,
                generated=generated,
            )
            for series in kept
        ]
        return {"series": {each.name: each.id for each in stored}, "notices": notices}

    return save


def _accepted(
    session: Session, workspace_id: str, file: SeriesFile, asked: SeriesImport, file_name: str
) -> list[Series]:
    kept: dict[str, Series] = {}
    problems = []
    for series, follows in _plan(session, workspace_id, file, asked).values():
        if not series.observations:
            continue
        reason = follows and (follows.refusal or (None if asked.accept_doubts else follows.doubt))
        if fault := _unfit_to_store(series):
            problems.append(Problem(cause=f"{quoted(series.name)} {fault}"))
        elif series.name in kept:
            problems.append(Problem(cause=f'two series would be called "{series.name}"'))
        elif follows and reason:
            way_out = "" if follows.refusal else ", or accept it as the next version"
            cause = f'"{series.name}": {reason} Give it another name or a prefix{way_out}.'
            problems.append(Problem(cause=cause, code="name_taken"))
        kept[series.name] = series
    if problems or not kept:
        raise InputError(problems or "no series has any value", file=file_name)
    return list(kept.values())


def _unfit_to_store(series: Series) -> str | None:
    """PostgreSQL would fail on either."""
    words = [series.name, series.title, series.unit, series.source, *series.labels.values()]
    if any("\0" in each for each in words if each):
        return "has a NUL character in its name or description; the file may be damaged"
    if len(series.name) > LONGEST_NAME:
        return f"has a name of more than {LONGEST_NAME} characters; give it a shorter one"
    return None


def _plan(
    session: Session, workspace_id: str, file: SeriesFile, asked: SeriesImport
) -> dict[str, tuple[Series, Succession | None]]:
    for name in asked.labels.keys() - file.series.keys():
        raise InputError(f'labels: no series "{name}" was read; {suggest(name, file.series)}')
    planned = {}
    for name, series in file.series.items():
        labels = asked.labels.get(name, SeriesLabels()).model_dump(exclude_none=True)
        series = replace(series, **{"name": f"{asked.prefix or ''} {name}".strip(), **labels})
        previous = None
        if not _unfit_to_store(series):
            previous = library.latest(session, workspace_id, series.name)
        if previous and previous.recipe is None:
            # What she typed in for the last download still holds for this one.
            unsaid = [key for key in ("title", "unit", "source") if not getattr(series, key)]
            series = replace(series, **{key: getattr(previous, key) for key in unsaid})
        planned[name] = series, succession(previous, series) if previous else None
    return planned


def _found(name_in_file: str, series: Series, follows: Succession | None) -> FoundSeries:
    first, last = series.span or (None, None)
    return FoundSeries(
        name_in_file=name_in_file,
        name=series.name,
        title=series.title,
        unit=series.unit,
        frequency=series.frequency,
        first=first,
        last=last,
        last_value=float(series.trimmed().values[-1]) if last else None,
        observations=series.observations,
        gap_count=len(gaps(series)),
        follows=follows,
    )
