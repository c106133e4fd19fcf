"""The base of every specification that the command line, REST and the dashboard share."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from tailwatch.errors import InputError, Problem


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
    problems = []
    for error in errors:
        path = ".".join(str(part) for part in error["loc"] if part != "body")
        message = error["msg"].removeprefix("Value error, ")
        problems.append(Problem(cause=f"{path}: {message}" if path else message))
    return problems


ModelT = TypeVar("ModelT", bound=BaseModel)


def parse(model: type[ModelT], data: Any, *, file: str | None = None) -> ModelT:
    """Validate JSON text or Python data, raising `InputError` rather than pydantic's error."""
    try:
        if isinstance(data, str | bytes):
            return model.model_validate_json(data)
        return model.model_validate(data)
    except ValidationError as error:
        raise InputError(problems_of(error.errors()), file=file) from None
