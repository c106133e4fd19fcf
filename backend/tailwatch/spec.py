"""The base of every specification that the command line, REST and the dashboard share."""

import difflib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, StringConstraints, ValidationError, model_validator

from tailwatch.errors import InputError, Problem

Name = Annotated[
    str,
    StringConstraints(
        strip_whitespace=True, min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$"
    ),
]
"""What a user calls something: one short line."""


class Spec(BaseModel):
    """Refuses unknown keys, naming the nearest valid one, and numbers that are not finite."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            for key in data:
                if key not in cls.model_fields:
                    raise ValueError(f'unknown key "{key}"; {suggest(str(key), cls.model_fields)}')
        return data


def suggest(name: str, valid: Iterable[str]) -> str:
    """The end of a sentence about an unknown name: the nearest valid one, or else all of them."""
    by_folded = {each.casefold(): each for each in valid}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.5)
    if nearest:
        return f'did you mean "{by_folded[nearest[0]]}"?'
    names = list(by_folded.values())
    return "choose from " + ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")


def problems_of(errors: Iterable[Mapping[str, Any]]) -> list[Problem]:
    """Pydantic's error records as problems, each led by the path of its key."""
    problems: list[Problem] = []
    for error in errors:
        raised = error.get("ctx", {}).get("error")
        if isinstance(raised, InputError):
            problems.extend(raised.problems)
            continue
        path = ".".join(str(part) for part in error["loc"] if part != "body")
        message = error["msg"].removeprefix("Value error, ")
        problems.append(Problem(cause=f"{path}: {message}" if path else message))
    return problems


ModelT = TypeVar("ModelT", bound=BaseModel)


def parse(model: type[ModelT], data: Any, *, file: str | None = None) -> ModelT:
    """Validate JSON text or Python data, raising `InputError` rather than pydantic's error."""
    try:
        return model.model_validate(
            decode_json(data, file) if isinstance(data, str | bytes) else data
        )
    except ValidationError as error:
        raise InputError(problems_of(error.errors()), file=file) from None


def read_json(path: Path, name: str | None = None) -> Any:
    """`name` is what messages call the file."""
    try:
        return decode_json(path.read_bytes(), name or path.name)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=name or path.name) from None


def decode_json(text: str | bytes, file: str | None) -> Any:
    # Unlike pydantic's parser, this one takes the byte-order marks that Windows editors write.
    try:
        return json.loads(text, object_pairs_hook=_refuse_repeated_keys)
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg})"
    except UnicodeDecodeError:
        cause = "JSON must be saved as UTF-8"
    except (ValueError, RecursionError) as error:
        cause = str(error)
    raise InputError(cause, file=file)


def _refuse_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f'the key "{key}" is given twice')
        found[key] = value
    return found
