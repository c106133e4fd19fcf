"""Time series: periods, frequencies and derived series."""

from tailwatch.series.audit import Gap, Revision, Revisions, gaps, revisions
from tailwatch.series.panel import Panel, align
from tailwatch.series.periods import Frequency, format_period, parse_period
from tailwatch.series.recipe import Derived, Recipe, Step, derive
from tailwatch.series.series import Series
from tailwatch.series.stored import StoredSeries
from tailwatch.series.units import basis_of, scale_of

__all__ = [
    "Derived",
    "Frequency",
    "Gap",
    "Panel",
    "Recipe",
    "Revision",
    "Revisions",
    "Series",
    "Step",
    "StoredSeries",
    "align",
    "basis_of",
    "derive",
    "format_period",
    "gaps",
    "parse_period",
    "revisions",
    "scale_of",
]
