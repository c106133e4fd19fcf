"""Reads a small file within the request, and leaves a large one to a job."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Response, UploadFile
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from tailwatch.api.dependencies import ContextDep, WakeWorkers
from tailwatch.api.files import file_name
from tailwatch.api.views import JobView
from tailwatch.jobs import admission, costs
from tailwatch.jobs.context import Context, Save
from tailwatch.jobs.runner import KINDS
from tailwatch.jobs.staged import Staged, discarded_if_refused
from tailwatch.store import uploads
from tailwatch.store.tables import Document, Upload

READ_AT_ONCE_BYTES = 10_000_000
OR_A_JOB: dict[int | str, dict[str, Any]] = {
    202: {"model": JobView, "description": "For a file above 10 MB: the job that reads it"}
}


@dataclass(frozen=True)
class Importer:
    context: Context
    wake: Callable[[], None]

    def stage(self, file: UploadFile) -> Upload:
        context = self.context
        return uploads.stage(context.database, context.workspace_id, file.file, file_name(file))

    def commit(self, save: Save) -> Document:
        with self.context.database.begin() as session:
            return save(session)

    def now_or_later(self, kind: str, request: Staged) -> Document | Response:
        """The output of that kind of job, or the answer that the job has been queued."""
        upload = request.find(self.context)
        with discarded_if_refused(self.context, request, upload):
            if upload.blob.size <= READ_AT_ONCE_BYTES:
                return self.commit(KINDS[kind](self.context, request.model_dump(mode="json")))
            return self.later(kind, request, costs.of_file(upload.blob.size))

    def later(self, kind: str, request: BaseModel, cost: costs.Cost) -> Response:
        with self.context.database.begin() as session:
            queued = admission.admit(session, self.context.workspace_id, kind, request, cost)
            job = JobView.model_validate(queued).model_dump(mode="json")
        self.wake()
        return JSONResponse(job, 202, {"Location": f"/api/v1/jobs/{queued.id}"})


def _importer(context: ContextDep, wake: WakeWorkers) -> Importer:
    return Importer(context, wake)


ImporterDep = Annotated[Importer, Depends(_importer)]
