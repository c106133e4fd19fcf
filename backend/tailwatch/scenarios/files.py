"""A scenario from a file: its own JSON, or any table of dated series."""

from pathlib import PurePath

from tailwatch.errors import InputError
from tailwatch.intake.series import SeriesOptions, read_series
from tailwatch.intake.table import Source
from tailwatch.scenarios.spec import GivenPath, Scenario
from tailwatch.spec import parse, read_json

LONGEST_NAME = 200


def scenario_in(source: Source, options: SeriesOptions | None = None) -> tuple[Scenario, list[str]]:
    """The scenario, and the notices from reading it. Unless the file names it, its name does."""
    name = PurePath(source.name)
    if source.path and name.suffix.lower() == ".json":
        document = read_json(source.path, name=source.name)
        if isinstance(document, dict) and "kind" in document:
            cause = "is a model, not a scenario"
            if document["kind"] == "policy-rate":
                cause += "; make one of its paths with `tailwatch scenario --save`"
            raise InputError(cause, file=source.name)
        named = {"name": name.stem} | document if isinstance(document, dict) else document
        return parse(Scenario, named, file=source.name), []
    file = read_series(source, options or SeriesOptions())
    labels = (pair for series in file.series.values() for pair in series.labels.items())
    stated = {label for key, label in labels if "scenario" in key.casefold()}
    called = stated.pop() if len(stated) == 1 else name.stem
    given = {"name": called[:LONGEST_NAME], "description": f"The paths in {source.name}."}
    scenario = parse(Scenario, given | {"path": GivenPath.of(file.series)}, file=source.name)
    return scenario, list(file.notices)
