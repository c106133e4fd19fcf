"""A series as JSON. It comes back exactly as it went in."""

from typing import Annotated, Literal, Self

from pydantic import Field, WithJsonSchema

from tailwatch.series.periods import Frequency
from tailwatch.series.series import Series
from tailwatch.spec import Spec

# Generated clients take a plain array more readily than a tuple.
_TWO_TEXTS = {"type": "array", "items": {"type": "string"}, "minItems": 2, "maxItems": 2}


class StoredSeries(Spec):
    format: Literal[1] = 1
    """The version of this form."""
    name: str
    frequency: Frequency
    values: dict[str, float | None]
    """By period, oldest first; null for missing."""
    title: str | None = None
    unit: str | None = None
    source: str | None = None
    flags: dict[str, str] = Field(default_factory=dict)
    labels: dict[str, str] = Field(default_factory=dict)
    file_span: Annotated[tuple[str, str], WithJsonSchema(_TWO_TEXTS)] | None = None

    @classmethod
    def of(cls, series: Series) -> Self:
        return cls(
            name=series.name,
            frequency=series.frequency,
            values=series.to_dict(),
            title=series.title,
            unit=series.unit,
            source=series.source,
            flags=dict(series.flags),
            labels=dict(series.labels),
            file_span=series.file_span,
        )

    def to_series(self) -> Series:
        described = {name: value for name, value in self if name != "format"}
        return Series.of(**described)
