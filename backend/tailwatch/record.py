"""The base of everything that Tailwatch reports, as `Spec` is of everything that it is told."""

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)
