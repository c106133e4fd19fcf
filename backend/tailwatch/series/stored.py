"""A series as JSON. It comes back exactly as it went in."""

from typing import Literal, Self

from pydantic import Field

from tailwatch.series.periods import Frequency
from tailwatch.series.series import Series
from tailwatch.spec import Spec


class StoredSeries(Spec):
    format_version: Literal[1] = 1
    name: str
    frequency: Frequency
    values: dict[str, float | None]
    """By period, oldest first; null for missing."""
    title: str | None = None
    unit: str | None = None
    source: str | None = None
    flags: dict[str, str] = Field(default_factory=dict)
    labels: dict[str, str] = Field(default_factory=dict)
    file_span: tuple[str, str] | None = None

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
        return Series.of(**{name: value for name, value in self if name != "format_version"})
