"""What every import from a staged upload does around the reading itself."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sqlalchemy.orm import Session

from tailwatch.errors import InputError
from tailwatch.intake.table import Source
from tailwatch.jobs.context import Context, Save
from tailwatch.jobs.failures import BusyError
from tailwatch.spec import Spec
from tailwatch.store import outages, queries, uploads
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


@contextmanager
def discarded_if_refused(context: Context, staged: Staged, upload: Upload) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        is_refusal = isinstance(error, InputError | BusyError) or outages.is_disk_full(error)
        if is_refusal and not staged.keep_refused:
            with context.database.begin() as session:
                uploads.discard(session, upload)
        raise


def import_staged(context: Context, staged: Staged, read: Callable[[Source, Upload], Save]) -> Save:
    upload = staged.find(context)
    with (
        discarded_if_refused(context, staged, upload),
        uploads.opened(context.database, upload) as source,
    ):
        save = read(source, upload)

    def save_and_discard(session: Session) -> Document:
        uploads.discard(session, upload)
        return save(session)

    return save_and_discard
