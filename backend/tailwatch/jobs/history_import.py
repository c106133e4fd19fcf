"""Reads and stores a loan history, or only says what it holds."""

from sqlalchemy.orm import Session

from tailwatch.analysis.history_summary import HistorySummary, summarise_history
from tailwatch.intake.history import HistoryOptions, read_history
from tailwatch.intake.table import Detected, Source
from tailwatch.jobs.context import Context, Save
from tailwatch.jobs.staged import Staged, import_staged
from tailwatch.spec import Name, Spec
from tailwatch.store import blobs, histories, uploads
from tailwatch.store.tables import Document, StoredHistory

KIND, PREVIEW_KIND = "history-import", "history-preview"


class HistoryImport(Spec):
    name: Name
    options: HistoryOptions = HistoryOptions()


class Request(Staged):
    history: HistoryImport


class HistoryPreview(HistorySummary):
    detected: Detected
    notices: list[str]


def preview(context: Context, request: Document) -> Save:
    asked = Request(**request)
    with uploads.opened(context.database, asked.find(context)) as source:
        history = read_history(source, asked.history.options, progress=context.progress)
    summary, notices = dict(summarise_history(history)), list(history.notices)
    shown = HistoryPreview(**summary, detected=history.detected, notices=notices)
    return lambda _: shown.model_dump(mode="json")


def run(context: Context, request: Document) -> Save:
    asked = Request(**request)
    return import_staged(
        context,
        asked,
        lambda source, upload: prepare(context, source, upload.blob.sha256, asked.history),
    )


def prepare(
    context: Context, source: Source, sha256: str, asked: HistoryImport, *, generated: bool = False
) -> Save:
    history = read_history(
        source, asked.options, progress=lambda done: context.progress(0.9 * done)
    )
    stored = StoredHistory(
        workspace_id=context.workspace_id,
        name=asked.name,
        generated=generated,
        file_name=source.name,
        file_sha256=sha256,
        options=asked.options.model_dump(mode="json", exclude_defaults=True),
        notices=list(history.notices),
        summary=summarise_history(history).model_dump(mode="json"),
        blob_id=blobs.write_table(context.database, histories.table_of(history)).id,
    )

    def save(session: Session) -> Document:
        return {"history_id": histories.add(session, stored).id}

    return save
