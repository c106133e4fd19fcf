"""Files that wait, for a day at most, while the user settles how to read them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from sqlalchemy.orm import Session

from tailwatch.intake.table import Source
from tailwatch.store import blobs
from tailwatch.store.database import Database
from tailwatch.store.tables import Upload


def stage(database: Database, workspace_id: str, stream: IO[bytes], file_name: str) -> Upload:
    blob = blobs.write(database, stream)
    with database.begin() as session:
        session.add(upload := Upload(workspace_id=workspace_id, file_name=file_name, blob=blob))
    return upload


@contextmanager
def opened(database: Database, upload: Upload) -> Iterator[Source]:
    with blobs.as_file(database, upload.blob_id) as path:
        yield Source(path, upload.file_name)


def discard(session: Session, upload: Upload) -> None:
    for blob_id in filter(None, [upload.report_blob_id, upload.blob_id]):
        blobs.discard(session, blob_id)
