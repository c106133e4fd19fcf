"""Files, in chunks."""

from datetime import datetime

from sqlalchemy import BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from tailwatch.store.tables.base import Base, Owned, new_id


class Blob(Base):
    """A file in chunks. It expires unless something that lasts has adopted it."""

    __tablename__ = "blobs"

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id)
    size: Mapped[int] = mapped_column(BigInteger, default=0)
    sha256: Mapped[str] = mapped_column(default="")
    expires_at: Mapped[datetime | None] = mapped_column(index=True)


class BlobChunk(Base):
    __tablename__ = "blob_chunks"

    blob_id: Mapped[str] = mapped_column(
        ForeignKey("blobs.id", ondelete="CASCADE"), primary_key=True
    )
    number: Mapped[int] = mapped_column(primary_key=True)
    content: Mapped[bytes]


class Upload(Owned):
    """A file that waits to be read. It goes when its blob expires."""

    __tablename__ = "uploads"
    noun = "upload"

    file_name: Mapped[str]
    blob_id: Mapped[str] = mapped_column(ForeignKey("blobs.id", ondelete="CASCADE"))
    report_blob_id: Mapped[str | None] = mapped_column(ForeignKey("blobs.id", ondelete="SET NULL"))
    blob: Mapped[Blob] = relationship(foreign_keys=[blob_id], lazy="joined")
