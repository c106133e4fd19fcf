"""Which series of a path continues which series of a model."""

import re
from collections.abc import Iterable

from pydantic import Field

from tailwatch.errors import InputError, Problem
from tailwatch.models.timeseries.variables import Variable, quoted
from tailwatch.record import Record
from tailwatch.scenarios.draft import ScenarioModel, var_of
from tailwatch.scenarios.spec import GivenPath
from tailwatch.series.steps.change import Growth
from tailwatch.spec import suggest

# Only names of one quantity on one basis. Indices are absent, since their base years differ.
_SYNONYMS = (
    ("unemployment rate", "unemployment", "unrate", "jobless rate"),
    ("3 month treasury rate", "3 month treasury bill rate", "tb3ms", "dtb3"),
    ("5 year treasury yield", "gs5", "dgs5"),
    ("10 year treasury yield", "gs10", "dgs10"),
    ("mortgage rate", "mortgage30us"),
    ("prime rate", "mprime", "dprime"),
    ("real gdp growth", "a191rl1q225sbea"),
    ("market volatility index", "vix", "vixcls"),
)
_CANONICAL = {name: group[0] for group in _SYNONYMS for name in group}
# FRED's levels whose annualised growth, in per cent, is a column of the supervisory files.
_GROWTH_OF = {"gdpc1": "real gdp growth", "cpiaucsl": "cpi inflation rate"}


class ColumnMatch(Record):
    """How one of the model's variables gets its path. With neither part filled, it gets none."""

    sources: dict[str, str] = Field(default_factory=dict)
    """By source series, the path's series that continues it. The steps are then applied."""
    direct: str | None = None
    """The path's series that is the variable itself, already transformed."""
    lacking: tuple[str, ...] = ()
    """The source series for which the path has none."""
    compounded: tuple[str, ...] = ()
    """The source series whose path is annualised growth, from which levels are worked out."""


def match_columns(model: ScenarioModel, path: GivenPath) -> dict[str, ColumnMatch]:
    """By variable."""
    var = var_of(model)
    variables, columns = var.spec.all_variables, [each.name for each in path.series]
    known = [*var.sources, *(each.name for each in variables)]
    for name, column in path.columns.items():
        if name not in known:
            raise InputError(f'path.columns: the model has no "{name}"; {suggest(name, known)}')
        if column is not None and column not in columns:
            cause = f'The path has no series "{column}"; {suggest(column, columns)}'
            raise InputError(_question(cause, name, columns))
    for column in set(path.annualised_growth) - set(columns):
        raise InputError(
            f'path.annualised_growth: no series "{column}"; {suggest(column, columns)}'
        )
    matches = {each.name: _match(each, path, columns) for each in variables}
    if not any(each.sources or each.direct for each in matches.values()):
        lacking = dict.fromkeys(name for each in matches.values() for name in each.lacking)
        raise InputError(
            [_question(f'No series of the path continues "{n}".', n, columns) for n in lacking]
        )
    return matches


def _match(variable: Variable, path: GivenPath, columns: list[str]) -> ColumnMatch:
    needs, name = variable.needs(), variable.name
    if name in path.columns and name not in needs:
        direct = path.columns[name]
        return ColumnMatch(direct=direct, lacking=() if direct else needs)
    found = {n: path.columns[n] if n in path.columns else _find(n, columns) for n in needs}
    growth_of = {n: _find(_GROWTH_OF[_plain(n)], columns) for n in needs if _plain(n) in _GROWTH_OF}
    if not _is_annualised_growth(variable):  # That one takes the column as it is.
        found |= {
            n: each for n, each in growth_of.items() if n not in path.columns and not found[n]
        }
    sources = {source: column for source, column in found.items() if column}
    lacking = tuple(source for source in needs if source not in sources)
    if not lacking:
        is_growth = {
            n: each == growth_of.get(n) or each in path.annualised_growth
            for n, each in sources.items()
        }
        return ColumnMatch(sources=sources, compounded=tuple(n for n in sources if is_growth[n]))
    if path.columns.keys().isdisjoint(needs):
        if not variable.steps and (direct := _find(name, columns)):
            return ColumnMatch(direct=direct)
        growth = _GROWTH_OF.get(_plain(needs[0]))
        if growth and _is_annualised_growth(variable) and (direct := _find(growth, columns)):
            return ColumnMatch(direct=direct)
        if name in columns:
            # "unemployment" may be the change that the model uses, or the level it is made from.
            cause = (
                f"Say whether the path's \"{name}\" is the model's variable, after its steps (map "
                f'"{name}" to it), or continues the source "{needs[0]}" (map that to it).'
            )
            raise InputError(_question(cause, name, [name]))
    return ColumnMatch(lacking=lacking)


def _is_annualised_growth(variable: Variable) -> bool:
    steps = [each for each in variable.steps if each.kind != "frequency-down"]
    return steps == [Growth(over="annualised")]


def _find(name: str, columns: list[str]) -> str | None:
    if name in columns:
        return name
    alike = [column for column in columns if _plain(column) == _plain(name)]
    if len(alike) > 1:
        raise InputError(_question(f'"{name}" could be any of {quoted(alike)}.', name, alike))
    return alike[0] if alike else None


def _plain(name: str) -> str:
    words = " ".join(re.findall(r"[^\W_]+|%", name.casefold().replace("(level)", "")))
    return _CANONICAL.get(words, words)


def _question(cause: str, name: str, choices: Iterable[str]) -> Problem:
    option = f"path.columns.{name}"
    return Problem(cause=cause, code="path_column", option=option, choices=tuple(choices))
