"""Titles, units and sources, from the text around a table and the headings above its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from tailwatch.intake.series.body import Cells
from tailwatch.intake.series.words import (
    Role,
    frequency_named,
    is_about_columns,
    is_unit,
    power_named,
    role_of,
)
from tailwatch.series import Frequency
from tailwatch.series.units import with_power

_KEYED = re.compile(r"(?:(.+) )?\(([A-Z0-9_]+(?:\.[A-Z0-9_]+){3,})\)")
_FRED = "Federal Reserve Economic Data"


@dataclass
class About:
    """What is said of a whole file, or of one of its columns."""

    name: str = ""
    title: str | None = None
    unit: str | None = None
    source: str | None = None
    frequency: Frequency | None = None
    labels: dict[str, str] = field(default_factory=dict)


def about_file(above: Sequence[Cells], below: Sequence[Cells]) -> About:
    """From lines such as "Source: SCB", whose value may be in the next cell or the next line."""
    lines = [[cell for cell in row if cell] for row in (*above, *below)]
    stated: dict[Role | None, str] = {}
    for line, following in zip(lines, [*lines[1:], []], strict=False):
        key, colon, rest = line[0].lstrip("# ").partition(":")
        values = [rest.strip()] if rest.strip() else line[1:] or (following if colon else [])
        if len(values) == 1 and not values[0].endswith(":"):
            stated.setdefault(role_of(key), values[0])
    titles = [row[0] for row in above[:1] if row[0] and not any(row[1:]) and ":" not in row[0]]
    return About(
        title=stated.get(Role.TITLE) or next(iter(titles), None),
        unit=stated.get(Role.UNIT),
        source=stated.get(Role.SOURCE) or (_FRED if [_FRED] in lines else None),
    )


def about_column(name: str, column: int, headings: Sequence[Cells], first_column: int) -> About:
    """`headings` are the rows above the data other than the header, keyed in `first_column`."""
    about = About(name, unit=unit_in(name))
    if keyed := _KEYED.fullmatch(name):
        about = About(keyed[2], title=keyed[1], unit=unit_in(keyed[1] or ""))
    power = 0
    for row in headings:
        key, cell = row[first_column], row[column]
        if row[0] == name and len(filled := [each for each in row if each]) == 2:
            about.title, about.unit = _title_and_unit(filled[1])
        if not cell or cell == "NA":
            continue
        cell, role = " ".join(cell.replace(":_", "_").split()), role_of(key)
        if role == Role.UNIT or (not is_about_columns(key) and is_unit(cell)):
            about.unit = re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell).replace("_", " ")
        elif role == Role.TITLE:
            about.title = cell
        elif role == Role.SOURCE:
            about.source = cell
        elif role == Role.FREQUENCY:
            about.frequency = frequency_named(cell)
        elif key and role == Role.MULTIPLIER:
            if (named := power_named(cell, key)) is None:
                about.labels[key.rstrip(": ")] = cell
            power = named or 0
        elif key and is_about_columns(key):
            about.labels[key.rstrip(": ")] = cell
    about.unit = with_power(about.unit, power)
    return about


def unit_in(heading: str) -> str | None:
    """From a heading such as "Unemployment (%)" or "GDP, EUR million"."""
    last = re.search(r"[(\[]([^()\[\]]+)[)\]]$|, ([^,]+)$| (%)$", heading)
    unit = last and next(filter(None, last.groups()))
    return unit if unit and is_unit(unit) else None


def _title_and_unit(description: str) -> tuple[str, str | None]:
    """FRED writes "Title, Unit, Frequency, Seasonal adjustment"."""
    parts = description.split(", ")
    for index in range(len(parts) - 1, 1, -1):
        if frequency_named(parts[index]):
            return ", ".join(parts[: index - 1] + parts[index + 1 :]), parts[index - 1]
    return description, None
