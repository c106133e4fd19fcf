"""Files coming in and going out."""

import hashlib
import json
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

from fastapi import Response, UploadFile
from fastapi.responses import StreamingResponse
from starlette import datastructures

from tailwatch.intake.table import Source

MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "html": "text/html; charset=utf-8",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}
DOWNLOAD: dict[str, Any] = {
    "response_class": Response,
    "responses": {200: {"content": {kind: {} for kind in MEDIA_TYPES.values()}}},
}


def file_name(file: datastructures.UploadFile) -> str:
    name = re.split(r"[/\\]", file.filename or "")[-1]
    return re.sub(r"[\x00-\x1f]", "", name)[-200:].strip() or "upload"


@contextmanager
def on_disk(file: UploadFile) -> Iterator[Source]:
    with tempfile.TemporaryDirectory(prefix="tailwatch-") as folder:
        path = Path(folder) / "content"
        with path.open("wb") as copy:
            shutil.copyfileobj(file.file, copy)
        yield Source(path, file_name(file))


def sha256(file: UploadFile) -> str:
    file.file.seek(0)
    digest = hashlib.sha256()
    for content in iter(lambda: file.file.read(1 << 20), b""):
        digest.update(content)
    return digest.hexdigest()


def from_rows(rows: list[dict[str, Any]]) -> tuple[Source, str]:
    """JSON rows as a source, and their SHA-256."""
    return Source.from_rows(rows), hashlib.sha256(json.dumps(rows).encode()).hexdigest()


def download(content: bytes | Iterable[bytes], name: str, extension: str) -> Response:
    stem = re.sub(r"[^\w .,()-]+", "_", name).strip(" .")[:120] or "tailwatch"
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(stem)}.{extension}"}
    if isinstance(content, bytes):
        return Response(content, headers=headers, media_type=MEDIA_TYPES[extension])
    return StreamingResponse(content, headers=headers, media_type=MEDIA_TYPES[extension])
