"""Merton PDs from a stored table of firms."""

from typing import Any

from fastapi import Response

from tailwatch.api import files
from tailwatch.api.access import CHANGES_NOTHING
from tailwatch.api.dependencies import ContextDep, guarded_router
from tailwatch.api.importing import Importer, ImporterDep
from tailwatch.api.routes.histories import HistoryDep
from tailwatch.api.views import JobView
from tailwatch.jobs import costs, merton
from tailwatch.jobs.runner import KINDS
from tailwatch.models.merton import MertonColumns, MertonSpec, suggest_columns
from tailwatch.reports.tables import TableFormat, table_file
from tailwatch.store.tables import Document, StoredHistory

router = guarded_router("/histories/{id}/merton", "merton")

ROWS_AT_ONCE = 100_000
OR_A_JOB: dict[int | str, dict[str, Any]] = {
    202: {"model": JobView, "description": "Above 100,000 rows: the job whose output it will be"}
}


@router.get("/columns")
def suggest_merton_columns(stored: HistoryDep) -> MertonColumns:
    """The columns that their headers point to."""
    columns = stored.summary["columns"]
    return suggest_columns({name: each["type"] == "number" for name, each in columns.items()})


@router.post(
    "", response_model=merton.MertonPreview, responses=OR_A_JOB, openapi_extra=CHANGES_NOTHING
)
def calculate_merton(
    stored: HistoryDep, spec: MertonSpec, importer: ImporterDep
) -> Document | Response:
    """The series and their report, without saving them. These PDs are not Moody's EDF."""
    request = merton.Request(history_id=stored.id, spec=spec)
    return _now_or_later(importer, merton.PREVIEW_KIND, request, stored)


@router.post("/firms", openapi_extra=CHANGES_NOTHING, **files.DOWNLOAD)
def download_merton_firms(
    stored: HistoryDep, spec: MertonSpec, context: ContextDep, format: TableFormat = "csv"
) -> Response:
    """Each row's asset value, asset volatility, distance to default and PD, or why it has none."""
    _, made = merton.work_out(context, merton.Request(history_id=stored.id, spec=spec))
    content = table_file(made.firms, "Merton PDs", format)
    return files.download(content, f"{stored.name} Merton PDs", format)


@router.post("/series", status_code=201, response_model=merton.MertonSaved, responses=OR_A_JOB)
def save_merton_series(
    stored: HistoryDep, spec: MertonSpec, importer: ImporterDep, accept_doubts: bool = False
) -> Document | Response:
    """Saves the series in the library. `accept_doubts` makes a new version even of a series that
    looks like a different one of the same name."""
    request = merton.Request(history_id=stored.id, spec=spec, accept_doubts=accept_doubts)
    return _now_or_later(importer, merton.KIND, request, stored)


def _now_or_later(
    importer: Importer, kind: str, request: merton.Request, stored: StoredHistory
) -> Document | Response:
    context = importer.context
    if stored.summary["rows"] <= ROWS_AT_ONCE:
        return importer.commit(KINDS[kind](context, request.model_dump(mode="json")))
    return importer.later(kind, request, costs.of_fit(stored))
