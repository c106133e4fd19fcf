"""Opens a file, looking through gzip and zip, and tells its format from the first bytes."""

import gzip
import lzma
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from tailwatch.errors import InputError, Problem
from tailwatch.intake import limits
from tailwatch.intake.faults import listed, quoted

BLOCK_BYTES = 8_000_000
UNPACKING_ERRORS = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError)
_GZIP, _ZIP, _OLE, _PARQUET = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_EMPTY_ZIP = b"PK\x05\x06"
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")


@dataclass(frozen=True)
class Payload:
    format: str
    stream: IO[bytes]
    path: Path
    """Of the unpacked file, except for text, which is only ever streamed."""
    packing: dict[str, Any]
    """The fields of `Detected` that describe the archive."""
    notices: tuple[str, ...] = ()


def damaged(what: str) -> InputError:
    cause = f"the {what} is damaged or incomplete. Save or download it again."
    return InputError(Problem(cause=cause, code="damaged"))


def blocks(stream: IO[bytes], size: int | None = None) -> Iterator[bytes]:
    """The stream from its start, refused as soon as it unpacks to more than the limit."""
    total = 0
    try:
        stream.seek(0)
        while block := stream.read(size or BLOCK_BYTES):
            total += len(block)
            limits.check_bytes(total, limits.MAX_UNPACKED_BYTES, "unpacked, the file")
            yield block
    except (*UNPACKING_ERRORS, OSError):
        raise damaged("archive") from None


@contextmanager
def open_payload(path: Path, member: str | None) -> Iterator[Payload]:
    with ExitStack() as stack:
        try:
            stream: IO[bytes] = stack.enter_context(path.open("rb"))
        except OSError as error:
            cause = f"the file cannot be opened: {error.strerror}."
            raise InputError(Problem(cause=cause, code="unreadable")) from None
        if not stream.seekable():
            path = _spool(iter(lambda: stream.read(BLOCK_BYTES), b""), stack)
            stream = stack.enter_context(path.open("rb"))
        limits.check_bytes(path.stat().st_size, limits.MAX_FILE_BYTES, "the file")
        kind = _format_of(path)
        packing: dict[str, Any] = {}
        notices: tuple[str, ...] = ()
        if kind == "gzip":
            stream = cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=stream)))
            packing = {"compression": "gzip"}
        elif kind == "zip":
            stream, packing = _open_member(stack.enter_context(open_zip(path)), member)
            stack.enter_context(stream)
            if member is None and len(packing["members"]) > 1:
                notices = (f"Of the files in the archive, {quoted(packing['member'])} was read.",)
        if packing:
            kind = "csv"
            if next(blocks(stream, 4), b"").startswith((_GZIP, _ZIP, _OLE, _PARQUET)):
                path = _spool(blocks(stream), stack)
                kind = _format_of(path)
            if kind in ("gzip", "zip"):
                raise InputError("the archive holds another archive. Unpack it first.")
        yield Payload(kind, stream, path, packing, notices)


def open_zip(path: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(path)
    except (*UNPACKING_ERRORS, OSError, ValueError, NotImplementedError):
        raise damaged("zip archive or workbook") from None


def _spool(content: Iterator[bytes], stack: ExitStack) -> Path:
    path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "unpacked"
    with path.open("wb") as file:
        for block in content:
            file.write(block)
            limits.check_bytes(file.tell(), limits.MAX_FILE_BYTES, "the file")
    return path


def _format_of(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(4)
    if start in (_ZIP, _EMPTY_ZIP):
        with open_zip(path) as archive:
            names = set(archive.namelist())
        if "xl/workbook.bin" in names:
            raise InputError("binary Excel workbooks (xlsb) cannot be read. Save it as xlsx.")
        if "xl/workbook.xml" in names:
            return "xlsx"
        return "ods" if {"content.xml", "META-INF/manifest.xml"} <= names else "zip"
    return "gzip" if start[:2] == _GZIP else {_OLE: "xls", _PARQUET: "parquet"}.get(start, "csv")


def _open_member(archive: zipfile.ZipFile, member: str | None) -> tuple[IO[bytes], dict[str, Any]]:
    names = [
        name
        for name in archive.namelist()
        if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
    ]
    if not names:
        raise InputError("the zip archive is empty.")
    tables = [name for name in names if name.lower().endswith(_TABLE_SUFFIXES)] or names
    # Downloads such as the World Bank's pack the table with files that describe it.
    data = [name for name in tables if "metadata" not in name.lower()] or tables
    if member is None and len(data) == 1:
        member = data[0]
    if member is None or member not in names:
        fault = "several files" if member is None else f"no file {quoted(member)}"
        raise InputError(
            Problem(
                cause=f"the archive holds {fault}. Set the option member to one of "
                f"{listed(map(quoted, tables))}.",
                code="choose_member",
                option="member",
                choices=tuple(tables[:1000]),
            )
        )
    entry = archive.getinfo(member)
    limits.check_bytes(entry.file_size, limits.MAX_UNPACKED_BYTES, "unpacked, the file")
    if entry.flag_bits & 1:
        raise InputError("the archive is protected by a password. Unpack it first.")
    try:
        stream = archive.open(entry)
    except NotImplementedError:
        raise InputError("the archive is packed in an unusual way. Unpack it first.") from None
    except (*UNPACKING_ERRORS, OSError, ValueError):
        raise damaged("archive") from None
    return stream, {"compression": "zip", "member": member, "members": tuple(names[:1000])}
