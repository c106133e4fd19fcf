from typing import Annotated

import polars as pl
from fastapi import Query, Response

from tailwatch.api import files
from tailwatch.api.access import OWN_AFFAIRS
from tailwatch.api.callers import CallerDep
from tailwatch.api.dependencies import Limit, Offset, Page, SessionDep, guarded_router
from tailwatch.errors import InputError
from tailwatch.reports.tables import TableFormat, table_file
from tailwatch.spec import Name, Spec
from tailwatch.store import audit, trail
from tailwatch.store.audit import AuditEntry, AuditFilter

router = guarded_router("", "access")
MOST_EXPORTED = 100_000


class AuditQuery(AuditFilter):
    limit: Limit = 100
    offset: Offset = 0


class AuditExport(AuditFilter):
    format: TableFormat = "csv"


class BrowserDownload(Spec):
    file_name: Name
    page_title: Name
    page: Name


@router.get("/admin/audit")
def list_audit_events(
    query: Annotated[AuditQuery, Query()], session: SessionDep
) -> Page[AuditEntry]:
    """Of all workspaces, newest first."""
    found, total = audit.newest_first(session, query, limit=query.limit, offset=query.offset)
    return Page(items=list(found), total=total)


@router.get("/admin/audit/export", **files.DOWNLOAD)
def export_audit_events(query: Annotated[AuditExport, Query()], session: SessionDep) -> Response:
    if (total := audit.newest_first(session, query, limit=0)[1]) > MOST_EXPORTED:
        raise InputError(f"{total:,} events are too many for one file; choose fewer days")
    rows = [
        each.model_dump(mode="json")
        | {"things": each.things_in_words(), "thing_ids": " ".join(e.id for e in each.things)}
        for each in audit.newest_first(session, query)[0]
    ]
    table = pl.DataFrame(rows, dict.fromkeys([*AuditEntry.model_fields, "thing_ids"], pl.String))
    return files.download(table_file(table, "Audit", query.format), "Audit trail", query.format)


@router.post("/downloads", status_code=204, openapi_extra=OWN_AFFAIRS)
def report_download(body: BrowserDownload, caller: CallerDep, session: SessionDep) -> None:
    """The dashboard says that it has saved a table or a chart from what it was showing."""
    page = {"kind": "page", "id": body.page, "name": body.page_title, "part": "used"}
    things = [page | {"file_sha256": None}]
    trail.record(session, "exported", things, body.file_name, caller.credential.workspace)
