"""What the framework would let pass, but could make a request mean something else."""

import re
from collections import Counter
from collections.abc import Collection
from typing import Any

from fastapi import HTTPException, Request
from fastapi.concurrency import run_in_threadpool
from pydantic import RootModel
from starlette.datastructures import FormData
from starlette.requests import ClientDisconnect

from tailwatch.errors import InputError
from tailwatch.spec import parse, suggest

_SURROGATE = re.compile("[\ud800-\udfff]")


def refuse_unknown_parameters(request: Request, known: Collection[str]) -> None:
    """A misspelt `bank` would otherwise answer with the whole portfolio's figures."""
    for name in request.query_params:
        if name not in known:
            hint = suggest(name, known) if known else "this route takes none"
            raise InputError(f'unknown query parameter "{name}"; {hint}')
    # PostgreSQL can neither store nor look for this character.
    if "\0" in request.scope["path"] or b"%00" in request.scope["query_string"]:
        raise InputError("the address holds %00, a character that text cannot have")


async def refuse_unsound_body(request: Request) -> None:
    """As on the command line, a key given twice is an error: only one would be used."""
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    try:
        if media_type == "multipart/form-data":
            await _check_form(await request.form())
        elif body := await request.body():
            if not media_type.endswith("json"):
                raise HTTPException(
                    415, "Send Content-Type: application/json, or a multipart form."
                )
            await run_in_threadpool(_check_json, body)
    except ClientDisconnect:
        raise HTTPException(400, "The request was broken off.") from None


async def _check_form(form: FormData) -> None:
    try:
        for name, count in Counter(name for name, _ in form.multi_items()).items():
            if count > 1:
                raise InputError(f'the field "{name}" is given {count} times; send one at a time')
        if isinstance(options := form.get("options"), str) and options:
            _check_json(options, "options")
    except InputError:
        await form.close()
        raise


def _check_json(text: bytes | str, name: str | None = None) -> None:
    waiting = [parse(RootModel[Any], text, file=name).root]
    while waiting:
        value = waiting.pop()
        if isinstance(value, dict):
            waiting += [*value, *value.values()]
        elif isinstance(value, list):
            waiting += value
        elif isinstance(value, str) and ("\0" in value or _SURROGATE.search(value)):
            raise InputError(f"{value[:60]!a} holds a character that text cannot have")
