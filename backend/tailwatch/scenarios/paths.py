"""A given path, spliced onto the history and put through the model's steps."""

from dataclasses import replace

import numpy as np

from tailwatch.errors import InputError
from tailwatch.models.timeseries.sample import in_words
from tailwatch.models.timeseries.variables import Variable, quoted
from tailwatch.models.var.dynamics import Mode
from tailwatch.scenarios.draft import Draft
from tailwatch.scenarios.matching import ColumnMatch, match_columns
from tailwatch.scenarios.spec import GivenPath
from tailwatch.scenarios.splicing import bridge, compound, expected_level, shared_out, splice
from tailwatch.scenarios.timing import first_period, used_columns
from tailwatch.series import Series


def lay_path(draft: Draft, path: GivenPath, mode: Mode) -> None:
    model = draft.model
    columns = used_columns(model, path)
    first = first_period(model, columns)
    if path.dates == "shift" and first != draft.start:
        months = (draft.start - first) * model.frequency.months
        columns = {name: _moved(each, months) for name, each in columns.items()}
        draft.notices.append(
            f"The path was moved from {draft.period(first)} to begin in "
            f"{draft.period(draft.start)}."
        )
        first = draft.start
    if first < draft.start:
        draft.notices.append(
            f"The path begins in {draft.period(first)}, before the start in "
            f"{draft.period(draft.start)}. Until then it is used only where the history has ended."
        )
    matches, history = match_columns(model, path), model.history()
    horizon = np.arange(draft.start, draft.end + 1)
    for variable in model.spec.all_variables:
        name, match = variable.name, matches[variable.name]
        if match.lacking:
            filled = "The model fills it in" if name in model.spec.names else "It is not stressed"
            message = f'The path has nothing for "{name}", which needs {quoted(match.lacking)}.'
            draft.warn("missing_variable", f"{message} {filled}.", name)
            continue
        values = _variable_path(draft, variable, match, columns, path, first)
        ordinals = np.arange(min(int(history[name].ordinals[-1]) + 1, draft.start), draft.end + 1)
        draft.fix(name, ordinals, values.at(ordinals), mode, "path")
        if (free := np.isnan(values.at(horizon))).any():
            draft.warn(
                "incomplete_path",
                f'The path gives no "{name}" in {in_words(model.frequency, horizon[free])}, so '
                "that is left to the model.",
                name,
            )
    if not any(ordinal >= draft.start for _, ordinal in draft.cells):
        raise InputError(
            f"The path fixes nothing from {draft.period(draft.start)} to "
            f'{draft.period(draft.end)}. Change the start, or set path.dates to "shift".'
        )


def _moved(series: Series, months: int) -> Series:
    periods, rest = divmod(months, series.frequency.months)
    if rest:
        raise InputError(f'"{series.name}" is {series.frequency}, and cannot move {months} months.')
    return replace(series, ordinals=series.ordinals + periods, flags={}, file_span=None)


def _variable_path(
    draft: Draft,
    variable: Variable,
    match: ColumnMatch,
    columns: dict[str, Series],
    path: GivenPath,
    first: int,
) -> Series:
    if match.direct:
        history, column = draft.model.data[variable.name].to_series(), columns[match.direct]
        return splice(draft, history, shared_out(draft, history, column, path))
    sources = {name: draft.model.sources[name].to_series() for name in variable.needs()}
    expected = expected_level(draft, variable) if match.compounded else None
    # A quarterly path of a monthly source joins after the step that makes the source quarterly.
    source, wanted = variable.source_name, columns[match.sources[variable.source_name]].frequency
    for done in range(len(variable.steps) + 1):
        stage = variable.model_copy(update={"steps": variable.steps[:done]}).build(sources).series
        if stage.frequency == wanted:
            if done and all(each.kind.startswith("frequency") for each in variable.steps[:done]):
                sources[source] = replace(stage, name=source)
                variable = variable.model_copy(update={"steps": variable.steps[done:]})
            break
    ahead = {name: columns[match.sources[name]] for name in sources}
    ahead |= {n: compound(draft, sources[n], ahead[n], expected) for n in match.compounded}
    ahead = {name: shared_out(draft, each, ahead[name], path) for name, each in sources.items()}
    spliced = {name: splice(draft, each, ahead[name]) for name, each in sources.items()}
    whole = {n: bridge(each, sources[n], draft, path) for n, each in spliced.items()}
    try:
        plain, bridged = variable.build(spliced), variable.build(whole)
    except InputError as error:
        raise InputError(f'The path of "{variable.name}" cannot be used. {error}') from None
    given = np.arange(max(first, draft.start), draft.end + 1)
    needs_gap = (np.isnan(plain.series.at(given)) & ~np.isnan(bridged.series.at(given))).any()
    if needs_gap:
        how = {
            "hold": "The last level is held through it, so the whole move falls within the path.",
            "interpolate": "A straight line is drawn through it, so part of the move comes "
            "before the path.",
        }[path.gap]
        draft.warn(
            "path_gap",
            f'There is a gap between the history of "{variable.name}" and the path, which begins '
            f"in {draft.period(first)}. {how}",
            variable.name,
        )
    result = bridged if needs_gap else plain
    known = variable.build(sources).notices
    said = (each for each in result.notices if each not in known)
    draft.notices += [f"{variable.name}, with the path: {each}" for each in said]
    return result.series
