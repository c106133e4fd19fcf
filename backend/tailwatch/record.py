"""The base of everything that Tailwatch reports, as `Spec` is of everything that it is told."""

from collections.abc import Iterator

from pydantic import BaseModel, ConfigDict

LONGEST_SHOWN = 600
"""Characters for a field, so that a result does not flood a notebook."""


class _Shown(str):
    __repr__ = str.__str__


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)

    def __repr_args__(self) -> Iterator[tuple[str | None, str]]:
        for name, value in super().__repr_args__():
            text = repr(value)
            yield name, _Shown(text if len(text) <= LONGEST_SHOWN else f"{text[:LONGEST_SHOWN]} …")
