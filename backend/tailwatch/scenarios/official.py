"""An official forecast from a file, with its series matched to a VECM's as a scenario's are."""

from tailwatch.errors import InputError
from tailwatch.intake.series import SeriesOptions
from tailwatch.intake.series.vintages import read_vintages
from tailwatch.intake.table import Source
from tailwatch.models.fitting import FittedModel
from tailwatch.models.vecm import VecmModel
from tailwatch.models.vecm.evaluation.kinds import macro_variables
from tailwatch.models.vecm.evaluation.options import VecmOfficial
from tailwatch.scenarios.matching import match_columns
from tailwatch.scenarios.spec import GivenPath
from tailwatch.series import StoredSeries
from tailwatch.spec import parse


def official_in(
    source: Source, model: FittedModel, options: SeriesOptions | None = None
) -> tuple[VecmOfficial, list[str]]:
    """The options that give it to a forecast or an evaluation, and the notices from reading it."""
    if not isinstance(model, VecmModel):
        raise InputError(f"a {model.kind} model takes no official forecast")
    found, notices = read_vintages(source, options)
    vintages = [
        {"published": published, "series": [StoredSeries.of(each) for each in series.values()]}
        for published, series in found.items()
    ]
    offered = {name: each for series in found.values() for name, each in series.items()}
    try:
        matches = match_columns(model, GivenPath.of(offered))
    except InputError:  # The procedure asks, once the user has had her say.
        matches = {}
    columns, growth = dict[str, str](), dict[str, str]()
    for variable in macro_variables(model.spec):
        if match := matches.get(variable.name):
            columns |= match.sources
            growth |= dict.fromkeys(match.compounded, "annualised")
            if match.direct and not variable.steps:
                columns[variable.source_name] = match.direct
    asked = {"official": vintages, "columns": columns, "growth": growth}
    return parse(VecmOfficial, asked, file=source.name), notices
