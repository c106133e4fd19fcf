"""The paths that an official forecast gives a model's variables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from tailwatch.errors import InputError, Problem
from tailwatch.models.timeseries.results import Caution
from tailwatch.models.timeseries.variables import Variable
from tailwatch.models.vecm.evaluation import splicing
from tailwatch.models.vecm.evaluation.kinds import macro_variables
from tailwatch.models.vecm.evaluation.options import VecmOfficial, VecmVintage
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.series import Series
from tailwatch.series.steps.base import Context
from tailwatch.series.steps.down import FrequencyDown
from tailwatch.spec import suggest

_GROWTH = {
    "period": "growth on the period before",
    "annualised": "annualised growth",
    "yearly": "growth on a year before",
}


@dataclass
class OfficialPaths:
    asked: VecmOfficial
    columns: dict[str, str]
    """By source series."""
    variables: list[Variable]
    """Those whose every source has a column."""
    notices: list[str] = field(default_factory=list)
    jumps: dict[str, Caution] = field(default_factory=dict)
    overtaken: dict[str, Caution] = field(default_factory=dict)

    @property
    def warnings(self) -> list[Caution]:
        """Of the paths made so far: the first of each kind for each source."""
        return [*self.jumps.values(), *self.overtaken.values()]

    @property
    def vintages(self) -> list[VecmVintage]:
        """Oldest first."""
        return sorted(self.asked.official, key=lambda each: each.published or date.min)

    def path(
        self, variable: Variable, vintage: VecmVintage, known: Mapping[str, Series]
    ) -> Series | None:
        """The variable with its history, if the vintage goes beyond what is known.

        The steps come last, so an average holds for the source and not for its logarithm.
        """
        offered, sources = {each.name: each for each in vintage.series}, {}
        for source in variable.needs():
            if (stored := offered.get(self.columns[source])) is None:
                return None
            history, column = known[source], stored.to_series()
            if not column.observations:
                return None
            growth, again = self.asked.growth.get(source), _begins_with_means(variable, column)
            ahead, stale = splicing.continuation(history, column, growth, averaged_again=again)
            if stale and source not in self.overtaken:
                self.overtaken[source] = Caution(
                    code="path_overtaken", message=stale, subject=source
                )
            if not len(ahead):
                return None
            if source not in self.jumps and (words := splicing.jump(history, ahead)):
                self.jumps[source] = Caution(code="path_jump", message=words, subject=source)
            sources[source] = splicing.joined(history, ahead)
        path, context = sources[variable.source_name], Context(sources)
        try:
            for step in variable.steps:
                path = step.apply(path, context)
        except InputError as error:
            jumps = (self.jumps[source].message for source in sources if source in self.jumps)
            cause = next(jumps, error)
            raise InputError(f'The path of "{variable.name}" cannot be made. {cause}') from None
        for each in (offered[self.columns[source]] for source in sources):
            notice = f'The {each.frequency} "{each.name}" is smoothed, keeping its averages.'
            if path.frequency.is_finer_than(each.frequency) and notice not in self.notices:
                self.notices.append(notice)
        return path


def official_paths(spec: VecmSpec, asked: VecmOfficial) -> OfficialPaths | None:
    if not asked.official:
        if any(asked.columns.values()) or asked.growth:
            raise InputError("The options columns and growth need an official forecast.")
        return None
    macro = macro_variables(spec)
    sources = list(dict.fromkeys(name for each in macro for name in each.needs()))
    offered = tuple(dict.fromkeys(each.name for one in asked.official for each in one.series))
    for option, names in ("columns", asked.columns), ("growth", asked.growth):
        for name in names:
            if name not in sources:
                hint = suggest(name, sources)
                raise InputError(f'{option}: no macro variable is made from "{name}"; {hint}')
    columns = {}
    for source in sources:
        column = asked.columns.get(source, source if source in offered else None)
        if column is not None and column not in offered:
            cause = f'The official forecast has no series "{column}"; {suggest(column, offered)}'
            raise InputError(_question(cause, source, offered))
        if column is not None:
            columns[source] = column
    variables = [each for each in macro if columns.keys() >= set(each.needs())]
    if not variables:
        raise InputError(
            [
                _question(f'No series of the official forecast continues "{name}".', name, offered)
                for name in sources
                if name not in columns
            ]
        )
    notices = [
        f'"{column}" continues "{source}"'
        + (f", read as {_GROWTH[over]} in per cent." if over else ".")
        for source, column in columns.items()
        for over in [asked.growth.get(source)]
        if column != source or over
    ]
    return OfficialPaths(asked, columns, variables, notices)


def _begins_with_means(variable: Variable, column: Series) -> bool:
    first = variable.steps[0] if variable.steps else None
    return isinstance(first, FrequencyDown) and (first.to, first.method) == (
        column.frequency,
        "mean",
    )


def _question(cause: str, source: str, choices: tuple[str, ...]) -> Problem:
    return Problem(cause=cause, code="path_column", option=f"columns.{source}", choices=choices)
