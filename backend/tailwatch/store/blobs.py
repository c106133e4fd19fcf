"""Large files in the database.

Each chunk is written in its own transaction, so that no long write blocks others. A blob that is
never adopted expires, and so a broken-off write leaves nothing behind.
"""

import hashlib
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import IO

import polars as pl
from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from tailwatch.store.database import Database
from tailwatch.store.queries import NotFoundError
from tailwatch.store.tables import Blob, BlobChunk, now

CHUNK_BYTES = 4 * 1024 * 1024
LIFETIME = timedelta(hours=24)


class DamagedError(RuntimeError):
    """What was read back is not what was stored."""


def write(database: Database, stream: IO[bytes]) -> Blob:
    with database.begin() as session:
        session.add(blob := Blob(expires_at=now() + LIFETIME))
    digest = hashlib.sha256()
    with discarded_on_error(database, blob.id):
        for number, content in enumerate(iter(lambda: stream.read(CHUNK_BYTES), b"")):
            with database.begin() as session:
                session.add(BlobChunk(blob_id=blob.id, number=number, content=content))
            digest.update(content)
            blob.size += len(content)
        blob.sha256 = digest.hexdigest()
        with database.begin() as session:
            session.add(blob)
    return blob


def chunks(database: Database, blob_id: str) -> Iterator[bytes]:
    blob = _find(database, blob_id)
    digest, number, size = hashlib.sha256(), 0, 0
    while size < blob.size:
        with database() as session:
            query = select(BlobChunk.content).filter_by(blob_id=blob_id, number=number)
            content = session.scalar(query)
        if not content:
            _find(database, blob_id)  # It may have been discarded meanwhile, which is no damage.
            break
        digest.update(content)
        number, size = number + 1, size + len(content)
        yield content
    if digest.hexdigest() != blob.sha256:
        raise DamagedError("a stored file does not match its checksum; restore it from a backup")


def _find(database: Database, blob_id: str) -> Blob:
    with database() as session:
        blob = session.get(Blob, blob_id)
    if blob is None:
        raise NotFoundError("the file is no longer kept; upload it again")
    return blob


@contextmanager
def as_file(database: Database, blob_id: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="tailwatch-") as folder:
        path = Path(folder) / "content"
        with path.open("wb") as file:
            file.writelines(chunks(database, blob_id))
        yield path


def write_table(database: Database, table: pl.DataFrame) -> Blob:
    with tempfile.TemporaryFile() as file:
        table.write_parquet(file, metadata={"tailwatch_format_version": "1"})
        file.seek(0)
        return write(database, file)


def scan_table(database: Database, blob_id: str) -> pl.LazyFrame:
    return pl.scan_parquet(b"".join(chunks(database, blob_id)))


def adopt(session: Session, blob_id: str) -> None:
    session.execute(update(Blob).filter_by(id=blob_id).values(expires_at=None))


def discard(session: Session, blob_id: str) -> None:
    session.execute(delete(Blob).filter_by(id=blob_id))


def discard_expired(session: Session) -> None:
    session.execute(delete(Blob).where(Blob.expires_at < now()))


@contextmanager
def discarded_on_error(database: Database, blob_id: str) -> Iterator[None]:
    try:
        yield
    except BaseException:
        with database.begin() as session:
            discard(session, blob_id)
        raise
