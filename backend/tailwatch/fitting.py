"""Fitting as a notebook calls it."""

from collections.abc import Callable, Mapping
from typing import Any

from tailwatch.errors import InputError
from tailwatch.intake.history import HistoryOptions, read_history
from tailwatch.models.fitting import FittedModel, fit_kind
from tailwatch.models.history_data import HistoryData
from tailwatch.reading import Table, source_of
from tailwatch.series import Series
from tailwatch.spec import parse


def fit(
    kind: str,
    spec: Mapping[str, Any],
    /,
    *,
    series: Mapping[str, Series] | None = None,
    history: Table | None = None,
    history_options: Mapping[str, Any] | None = None,
    progress: Callable[[float], None] | None = None,
) -> FittedModel:
    """Fit a model to `series`, by name, and for a model of loans to a `history` too."""
    family = fit_kind(kind)
    parsed = parse(family.spec, spec)
    if not isinstance(series or {}, Mapping):
        raise InputError("series must be a dictionary by name, such as read_series(...).series")
    if (family.data == "history") != (history is not None):
        raise InputError(f"a {kind} model {'needs a' if history is None else 'takes no'} history")
    if history is None:
        return family.fit(parsed, series or {}, progress)
    source = source_of(history)
    read = read_history(source, parse(HistoryOptions, history_options or {}))
    model = family.fit(
        parsed, HistoryData(read.table, series or {}, read.rows, source.name), progress
    )
    return model.model_copy(update={"notices": (*read.notices, *model.notices)})
