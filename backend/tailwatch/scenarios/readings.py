"""What kind of quantity a macro variable is, as far as its steps, unit and name tell."""

import re

from tailwatch.models.timeseries.variables import Variable
from tailwatch.models.var.system import VarSystem

_CHANGE = re.compile(r"growth|change|inflation|\breturns?\b|on a year earlier|^d(log|ln)? ")


def is_change(model: VarSystem, variable: Variable) -> bool:
    """Whether it is a growth rate or a difference, rather than a level."""
    kinds = {each.kind for each in variable.steps}
    if kinds & {"growth", "difference"}:
        return True
    data = model.data[variable.name]
    texts = (variable.name, variable.source_name, data.unit or "", data.title or "")
    words = (text.casefold().replace("_", " ").replace("exchange", "") for text in texts)
    return any(_CHANGE.search(each) for each in words)


def supervisory_column(model: VarSystem, variable: Variable) -> str | None:
    """The source's name, if it comes from a file in the Federal Reserve's layout.

    Those files state no units: growth is annualised, and growth and rates are in per cent.
    """
    source = model.sources[variable.source_name]
    return source.name.casefold() if "Scenario Name" in source.labels and not source.unit else None
