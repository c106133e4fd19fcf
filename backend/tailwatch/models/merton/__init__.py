"""Merton's distance to default and PD for listed firms, and the series that they add up to."""

from tailwatch.models.merton.calculation import calculate
from tailwatch.models.merton.columns import suggest_columns
from tailwatch.models.merton.results import NOT_EDF, Calculation, MertonResult
from tailwatch.models.merton.spec import MertonColumns, MertonSpec

__all__ = [
    "NOT_EDF",
    "Calculation",
    "MertonColumns",
    "MertonResult",
    "MertonSpec",
    "calculate",
    "suggest_columns",
]
