"""The kinds of forecast, and the variables that each is given."""

import re
from typing import Literal, TypeAlias

from tailwatch.errors import InputError, Problem
from tailwatch.models.timeseries.variables import Variable
from tailwatch.models.var.dynamics import Mode
from tailwatch.models.vecm.spec import VecmSpec
from tailwatch.spec import suggest

Kind: TypeAlias = Literal[
    "endogenous", "official", "semi-endogenous", "conditional", "ar1", "random-walk"
]
NAIVE: tuple[Kind, ...] = ("ar1", "random-walk")
WITH_HINDSIGHT: tuple[Kind, ...] = ("semi-endogenous", "conditional")
"""In an evaluation, these are given the outcomes of other variables."""

READINGS: dict[Mode, str] = {
    "imposed": "Given values are imposed: they overwrite the model's, and reach the other "
    "variables through the lags, from the next period on.",
    "conditional": "Given values are read as conditions: they are news about all the innovations, "
    "so the other variables move at once, and also ahead of a given move.",
}
_INTEREST_RATE = re.compile(
    r"^(rate|r|i)$|\b(repo|interest|policy rate|short (term )?rate|treasury|t?bill|fed(eral)? "
    r"?funds|r3m|tb3ms|dtb3|dff|dfedtar[ul]?|\w*ibor|sofr|styrränta|reporänta)\b"
)


def macro_variables(spec: VecmSpec) -> list[Variable]:
    return [each for each in spec.variables if each.name != spec.measure_name]


def rate_of(spec: VecmSpec, asked: str | None, notices: list[str]) -> str | None:
    """The variable that a semi-endogenous forecast is given, if there is one."""
    variables = macro_variables(spec)
    names = tuple(each.name for each in variables)
    if asked is not None:
        if asked not in names:
            cause = f'The model has no macro variable "{asked}"; {suggest(asked, names)}'
            raise InputError(Problem(cause=cause, option="rate", choices=names))
        return asked
    found = [each.name for each in variables if _is_rate(each.name) or _is_rate(each.source_name)]
    if len(found) == 1:
        notices.append(f'"{found[0]}" is taken to be the interest rate, by its name.')
        return found[0]
    notices.append(
        "There is no semi-endogenous forecast, since the names do not tell which variable is the "
        "interest rate. Choose it with the option rate."
    )
    return None


def _is_rate(name: str) -> bool:
    return bool(_INTEREST_RATE.search(re.sub(r"[\W_]+", " ", name.casefold())))
