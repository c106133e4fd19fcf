"""The log of the server and the workers: JSON lines for a collector, short lines for a terminal."""

import logging
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType
from typing import Any
from urllib.parse import unquote

from pydantic import SecretStr
from pythonjsonlogger.json import JsonFormatter

from tailwatch.settings import Settings

HIDDEN = "***"
SECRETS = re.compile(r"(?<=\btw_)[\w-]{16,}|(?<=Bearer )[\w.~+/=-]{16,}")
URL_PASSWORD = re.compile(r"(://[^\s:/@]*:)\S+@")
SHORTEST_SECRET = 8
"""Hiding a shorter one wherever it stands would garble the log, and so give it away."""

_about: ContextVar[MappingProxyType[str, str]] = ContextVar("about", default=MappingProxyType({}))


@contextmanager
def about(**fields: str) -> Iterator[None]:
    """Adds the fields to every line that is logged within."""
    outer = _about.set(MappingProxyType({**_about.get(), **fields}))
    try:
        yield
    finally:
        _about.reset(outer)


def configure(settings: Settings, process: str) -> None:
    """Sends the whole process's log, that of its libraries too, to standard error."""
    as_json = settings.log_format == "json" or not (settings.log_format or sys.stderr.isatty())
    handler = logging.StreamHandler()
    handler.setFormatter((_Json if as_json else _Text)(process, _Hiding(_secrets_of(settings))))
    level = getattr(logging, (settings.log_level or ("info" if as_json else "warning")).upper())
    # At lower levels, libraries log whole addresses and statements.
    logging.basicConfig(handlers=[handler], level=max(level, logging.WARNING), force=True)
    for name in ("tailwatch", "tailwatch_worker", "celery"):
        logging.getLogger(name).setLevel(level)
    logging.captureWarnings(True)


def _secrets_of(settings: Settings) -> list[str]:
    whole = [value.get_secret_value() for _, value in settings if isinstance(value, SecretStr)]
    patterns = (r"://[^:/@]*:(.+)@", r"[?&]password=([^&]+)")
    passwords = [found for each in whole for p in patterns for found in re.findall(p, each)]
    return [*whole, *passwords, *map(unquote, passwords)]


class _Hiding:
    """Nothing logs a secret on purpose, but the text of an error can hold anything."""

    def __init__(self, secrets: Iterable[str]) -> None:
        self._secrets = [each for each in secrets if len(each) >= SHORTEST_SECRET]

    def __call__(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, HIDDEN)
        return SECRETS.sub(HIDDEN, URL_PASSWORD.sub(rf"\1{HIDDEN}@", text))


class _Json(JsonFormatter):
    def __init__(self, process: str, hide: _Hiding) -> None:
        super().__init__()
        self._process, self._hide = process, hide

    def add_fields(
        self, log_data: dict[str, Any], record: logging.LogRecord, message_dict: dict[str, Any]
    ) -> None:
        fields: dict[str, Any] = {}
        super().add_fields(fields, record, message_dict)
        for theirs in ("data", "color_message"):  # Celery's and uvicorn's copies of the message.
            fields.pop(theirs, None)
        log_data.update(
            time=datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            level=record.levelname.lower(),
            process=self._process,
            pid=record.process,
            logger=record.name,
        )
        for name, value in {**fields, **_about.get()}.items():
            is_plain = value is None or isinstance(value, int | float)
            log_data[name] = value if is_plain else self._hide(str(value))


class _Text(logging.Formatter):
    def __init__(self, process: str, hide: _Hiding) -> None:
        super().__init__(datefmt="%H:%M:%S")
        self._process, self._hide = process, hide

    def formatMessage(self, record: logging.LogRecord) -> str:
        time, level = self.formatTime(record, self.datefmt), record.levelname.lower()
        ids = "".join(f" {name}={value}" for name, value in _about.get().items())
        return f"{time} {self._process} {level}: {record.message}{ids}"

    def format(self, record: logging.LogRecord) -> str:
        return self._hide(super().format(record))
