import io

import pytest
from sqlalchemy import func, select, update

from tailwatch.store import blobs, uploads
from tailwatch.store.queries import NotFoundError
from tailwatch.store.tables import DEFAULT_WORKSPACE, Blob, BlobChunk, Upload, now

CONTENT = bytes(range(25))


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(blobs, "CHUNK_BYTES", 10)


def counts(database):
    with database() as session:
        tables = (Blob, BlobChunk, Upload)
        return [session.scalar(select(func.count()).select_from(each)) for each in tables]


def test_a_changed_byte_is_noticed(database):
    blob = blobs.write(database, io.BytesIO(CONTENT))
    assert b"".join(blobs.chunks(database, blob.id)) == CONTENT
    with database.begin() as session:
        session.execute(update(BlobChunk).filter_by(number=1).values(content=bytes(10)))
    with pytest.raises(blobs.DamagedError):
        list(blobs.chunks(database, blob.id))


def test_a_file_discarded_while_it_is_read_is_gone_rather_than_damaged(database):
    blob = blobs.write(database, io.BytesIO(CONTENT))
    reading = blobs.chunks(database, blob.id)
    next(reading)
    with database.begin() as session:
        blobs.discard(session, blob.id)
    with pytest.raises(NotFoundError):
        next(reading)


def test_a_write_that_breaks_off_leaves_nothing(database):
    class Breaking(io.BytesIO):
        def read(self, size):
            if self.tell():
                raise OSError
            return super().read(size)

    with pytest.raises(OSError):  # noqa: PT011
        blobs.write(database, Breaking(CONTENT))
    assert counts(database) == [0, 0, 0]


def test_only_what_was_never_adopted_expires(database):
    uploads.stage(database, DEFAULT_WORKSPACE, io.BytesIO(CONTENT), "a.csv")
    kept = blobs.write(database, io.BytesIO(b"kept"))
    with database.begin() as session:
        blobs.discard_expired(session)
    assert counts(database) == [2, 4, 1]
    with database.begin() as session:
        session.execute(update(Blob).values(expires_at=now() - blobs.LIFETIME))
        blobs.adopt(session, kept.id)
        blobs.discard_expired(session)
    assert counts(database) == [1, 1, 0]
