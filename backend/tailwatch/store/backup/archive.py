"""The file: a ZIP with `manifest.json` and one member for each table.

A row is a line with a JSON array. A binary cell stands there as its length, and its bytes follow
the line. JSON cells are carried as their text, so that they come back to the letter.
"""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import IO, Any, Literal, cast

from pydantic import BaseModel

from tailwatch.errors import InputError

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
Kind = Literal["plain", "json", "binary", "datetime", "date"]
_READ_ERRORS = (zipfile.BadZipFile, zlib.error, KeyError, ValueError, EOFError, RuntimeError)


class TableEntry(BaseModel):
    columns: dict[str, Kind]
    rows: int
    sha256: str


class Manifest(BaseModel):
    format: Literal["tailwatch-backup"] = "tailwatch-backup"
    format_version: int = FORMAT_VERSION
    program_version: str
    schema_revision: str
    created_at: datetime
    tables: dict[str, TableEntry]


def write_table(
    archive: zipfile.ZipFile, name: str, columns: dict[str, Kind], rows: Iterable[Sequence[Any]]
) -> TableEntry:
    # Binary cells are mostly Parquet, which is compressed already.
    is_binary = "binary" in columns.values()
    archive.compression = zipfile.ZIP_STORED if is_binary else zipfile.ZIP_DEFLATED
    digest, count = hashlib.sha256(), 0
    with archive.open(f"tables/{name}", "w", force_zip64=True) as member:
        for row in rows:
            line = json.dumps(list(row), default=_as_json).encode() + b"\n"
            for part in (line, *(cell for cell in row if isinstance(cell, bytes))):
                member.write(part)
                digest.update(part)
            count += 1
    return TableEntry(columns=columns, rows=count, sha256=digest.hexdigest())


def _as_json(cell: bytes | date) -> int | str:
    return len(cell) if isinstance(cell, bytes) else cell.isoformat()


def read_table(
    archive: zipfile.ZipFile, name: str, entry: TableEntry
) -> Iterator[tuple[dict[str, Any], int]]:
    """Each row, and how many bytes it took."""
    with archive.open(f"tables/{name}") as member:
        while line := member.readline():
            cells = zip(entry.columns.items(), json.loads(line), strict=True)
            row = {column: _cell(kind, value, member) for (column, kind), value in cells}
            yield row, len(line) + sum(len(v) for v in row.values() if isinstance(v, bytes))


def _cell(kind: Kind, value: Any, member: IO[bytes]) -> Any:
    if value is None or kind in ("plain", "json"):
        return value
    if kind == "binary":
        return member.read(value)
    return (datetime if kind == "datetime" else date).fromisoformat(value)


@contextmanager
def verified(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    """Opens a backup, after reading all of it against its checksums."""
    try:
        archive = zipfile.ZipFile(path)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=path.name) from None
    except _READ_ERRORS:
        raise InputError("is not a Tailwatch backup, or is cut short", file=path.name) from None
    with archive:
        manifest = _manifest(archive, path.name)
        for name, entry in manifest.tables.items():
            if _sha256(archive, f"tables/{name}") != entry.sha256:
                cause = f'is damaged: the table "{name}" does not match its checksum'
                raise InputError(cause, file=path.name)
        yield archive, manifest


def _manifest(archive: zipfile.ZipFile, file: str) -> Manifest:
    try:
        document = json.loads(archive.read(MANIFEST))
        if document["format_version"] <= FORMAT_VERSION:
            return Manifest.model_validate(document)
    except (*_READ_ERRORS, OSError, TypeError):
        raise InputError("is not a Tailwatch backup, or is damaged", file=file) from None
    raise InputError("was written by a later Tailwatch; upgrade to restore it", file=file)


def _sha256(archive: zipfile.ZipFile, name: str) -> str | None:
    try:
        with archive.open(name) as member:
            return hashlib.file_digest(cast(io.BufferedIOBase, member), "sha256").hexdigest()
    except (*_READ_ERRORS, OSError):
        return None
