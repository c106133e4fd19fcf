"""SDMX-CSV, versions 1 and 2: dimensions, then OBS_VALUE, then attributes."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from tailwatch.intake.column import Column
from tailwatch.intake.series.labels import Label, coded_label
from tailwatch.intake.series.words import Role, role_of

_STRUCTURE = ("DATAFLOW", "STRUCTURE_ID")
_UNUSED = ("STRUCTURE", "STRUCTURE_NAME", "ACTION", "OBS_KEY")
_KEYS = ("KEY", "SERIES_KEY")


def identifier(heading: str) -> str:
    return heading.split(":")[0].split("[")[0].strip().upper()


def is_sdmx(names: list[str]) -> bool:
    identifiers = set(map(identifier, names))
    return "TIME_PERIOD" in identifiers and bool(identifiers & {"OBS_VALUE", *_STRUCTURE})


def deletions(columns: Mapping[int, Column]) -> pl.Series | None:
    """The rows that withdraw an observation instead of giving one."""
    for column in columns.values():
        if identifier(column.name) == "ACTION":
            return column.text.str.to_uppercase().str.starts_with("D").fill_null(False)
    return None


def measures(columns: Mapping[int, Column], period: int, numeric: set[int]) -> list[int]:
    """OBS_VALUE or, in a file with measures of its own, the numbers after the period."""
    named = [i for i, column in columns.items() if identifier(column.name) == "OBS_VALUE"]
    return named or [i for i in sorted(numeric) if i > period and not role_of(columns[i].name)]


def sdmx_labels(columns: Mapping[int, Column], period: int, values: list[int]) -> list[Label]:
    identifiers = {index: identifier(column.name) for index, column in columns.items()}
    # With labels=name, each column from ACTION on is followed by one that spells it out.
    spelled_out = "STRUCTURE_NAME" in identifiers.values()
    labels = []
    for index, column in columns.items():
        name, role = identifiers[index], role_of(column.name)
        is_meaning = spelled_out and (index - period) % 2 and name not in (*_STRUCTURE, *_KEYS)
        if index in (period, *values) or name in _UNUSED or is_meaning:
            continue
        if name in _STRUCTURE:
            labels.append(Label(column.name, Role.DETAIL, column.text))
            continue
        describes = name in _KEYS or role in (Role.DETAIL, Role.FLAG, Role.MULTIPLIER, Role.TITLE)
        is_dimension = index < max(period, min(values, default=0)) and not describes
        label = coded_label(column, splits=is_dimension or role == Role.UNIT)
        if spelled_out and index + 1 in columns and name not in _KEYS:
            label = replace(label, meanings=columns[index + 1].text)
        if role == Role.FLAG and name == "OBS_STATUS":
            label = replace(label, codes=label.codes.replace("A", None))  # A is a normal value.
        labels.append(replace(label, always_named=is_dimension))
    return labels
