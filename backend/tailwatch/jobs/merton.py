"""Works out Merton PDs from a stored table of firms, and saves their series or only shows them."""

from dataclasses import replace

from sqlalchemy.orm import Session

from tailwatch.errors import InputError, Problem
from tailwatch.intake.faults import listed, quoted
from tailwatch.jobs.context import Context, Save
from tailwatch.jobs.series_import import LONGEST_NAME
from tailwatch.models.merton import Calculation, MertonResult, MertonSpec, calculate
from tailwatch.models.merton.columns import ROLES
from tailwatch.record import Record
from tailwatch.reports.merton import merton_report
from tailwatch.reports.sections import Report
from tailwatch.series import Series
from tailwatch.spec import Spec
from tailwatch.store import histories, queries
from tailwatch.store import series as library
from tailwatch.store.succession import succession
from tailwatch.store.tables import Document, StoredHistory

KIND, PREVIEW_KIND = "merton", "merton-preview"


class Request(Spec):
    history_id: str
    spec: MertonSpec
    accept_doubts: bool = False


class MertonPreview(MertonResult):
    report: Report


class MertonSaved(Record):
    series: dict[str, str]
    """Each one's id, by name."""
    notices: list[str]
    """As stored with each series, warnings included."""


def work_out(context: Context, asked: Request) -> tuple[StoredHistory, Calculation]:
    with context.database() as session:
        stored = queries.get(session, StoredHistory, context.workspace_id, asked.history_id)
    data = histories.load(context.database, stored, {})
    return stored, calculate(asked.spec, data, stored.notices, context.progress)


def preview(context: Context, request: Document) -> Save:
    _, made = work_out(context, Request(**request))
    shown = MertonPreview(**dict(made.result), report=merton_report(made))
    return lambda _: shown.model_dump(mode="json")


def run(context: Context, request: Document) -> Save:
    asked = Request(**request)
    stored, made = work_out(context, asked)
    source = f'Merton model on "{stored.name}", version {stored.version}'
    series = [replace(each, source=source) for each in made.series.values()]
    notices = _provenance(made.result)

    def save(session: Session) -> Document:
        queries.lock_workspace(session, context.workspace_id)
        _refuse_clashes(session, context.workspace_id, series, asked.accept_doubts)
        ids = {
            each.name: library.add(
                session,
                context.workspace_id,
                each,
                notices=notices,
                file_name=stored.file_name,
                file_sha256=stored.file_sha256,
                generated=stored.generated,
            ).id
            for each in series
        }
        return MertonSaved(series=ids, notices=notices).model_dump(mode="json")

    return save


def _provenance(result: MertonResult) -> list[str]:
    """With a series' labels, this is enough to work it out again."""
    not_edf, *others = result.notices
    columns = result.spec.columns.model_dump(exclude_none=True)
    used = listed((f'"{name}" as {ROLES[role]}' for role, name in columns.items()), shown=9)
    others = [each for each in others if not each.startswith("Taken by their headers")]
    return [not_edf, *(each.message for each in result.warnings), f"Columns: {used}.", *others]


def _refuse_clashes(
    session: Session, workspace_id: str, series: list[Series], accept_doubts: bool
) -> None:
    """Series that clash for one reason share a problem, since there may be dozens."""
    clashes: dict[tuple[str, str | None], list[str]] = {}
    for each in series:
        if "\0" in each.name or len(each.name) > LONGEST_NAME:
            raise InputError(f"{quoted(each.name)} cannot be a name; check the column of groups.")
        if not (previous := library.latest(session, workspace_id, each.name)):
            continue
        follows, is_merton = succession(previous, each), "Method" in library.load(previous).labels
        doubt = follows.doubt if is_merton else "The library's does not come from a Merton model."
        if follows.refusal:
            reason = f"{follows.refusal} Choose another name."
            clashes.setdefault((reason, None), []).append(f'"{each.name}"')
        elif doubt and not accept_doubts:
            reason = f"{doubt} Choose another name, or accept it as the next version."
            clashes.setdefault((reason, "accept_doubts"), []).append(f'"{each.name}"')
    problems = [
        Problem(cause=f"{listed(names, shown=2)}: {reason}", code="name_taken", option=option)
        for (reason, option), names in clashes.items()
    ]
    if problems:
        raise InputError(problems)
