"""What every import from a staged upload does around the reading itself."""

from collections.abc import Callable

from sqlalchemy.orm import Session

from tailwatch.errors import InputError
from tailwatch.intake.table import Source
from tailwatch.jobs.context import Context, Save
from tailwatch.spec import Spec
from tailwatch.store import queries, uploads
from tailwatch.store.tables import Document, Job, Upload


class Staged(Spec):
    upload_id: str
    keep_refused: bool = True
    """Whether a refused file stays staged for another try."""

    def find(self, context: Context) -> Upload:
        with context.database() as session:
            return queries.get(session, Upload, context.workspace_id, self.upload_id)


def discard_file_of(session: Session, job: Job) -> None:
    """For a cancelled import. A file that was sent with it has no id to try again by."""
    if job.request.get("keep_refused") is False and (
        upload := session.get(Upload, job.request["upload_id"])
    ):
        uploads.discard(session, upload)


def import_staged(context: Context, staged: Staged, read: Callable[[Source, Upload], Save]) -> Save:
    upload = staged.find(context)
    try:
        with uploads.opened(context.database, upload) as source:
            save = read(source, upload)
    except InputError:
        if not staged.keep_refused:
            with context.database.begin() as session:
                uploads.discard(session, upload)
        raise

    def save_and_discard(session: Session) -> Document:
        uploads.discard(session, upload)
        return save(session)

    return save_and_discard
