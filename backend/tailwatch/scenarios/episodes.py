"""Scenarios taken from the history: an episode replayed, or a variable's worst move."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tailwatch.engine.arrays import Floats
from tailwatch.errors import InputError, Problem
from tailwatch.models.hazard.economy import HazardEconomy
from tailwatch.models.sector_macro import SectorMacroModel
from tailwatch.models.timeseries.sample import Span, in_words
from tailwatch.models.var.dynamics import MacroLaw, Mode
from tailwatch.scenarios.draft import Draft, MacroModel, variable_of
from tailwatch.scenarios.readings import is_change
from tailwatch.scenarios.spec import Repeat, Replay, WorstMove
from tailwatch.series import Series
from tailwatch.series.periods import Ordinals

_HOW = {"values": "its values as they were", "changes": "its changes, from the latest value"}


def lay_replay(draft: Draft, replay: Replay, mode: Mode, baseline: MacroLaw) -> None:
    frequency = draft.model.frequency
    episode = Span(first=replay.first, last=replay.last).ordinals(frequency)
    for name in replay.repeat:
        variable_of(draft.model, name, "replay.repeat")
    if len(episode) > draft.horizon:
        draft.notices.append(
            f"The horizon ends the replay after {draft.period(episode[draft.horizon - 1])}."
        )
        episode = episode[: draft.horizon]
    for name in dict.fromkeys(replay.variables or draft.model.spec.all_names):
        repeat = _repeat(draft, name, replay.repeat.get(name), "replay.variables")
        values = _repeated(baseline, name, episode, repeat)
        draft.fix(name, draft.start + np.arange(len(episode)), values, mode, "replay")
        if (missing := np.isnan(values)).any():
            where = in_words(frequency, episode[missing])
            message = f'"{name}" cannot be replayed for {where}, so that is left to the model.'
            draft.warn("missing_variable", message, name)
        if not missing.all():
            draft.notices.append(f'The replay of "{name}" repeats {_HOW[repeat]}.')
    if not draft.cells:
        raise InputError(f"The model has no data from {replay.first} to {replay.last} to replay.")


def lay_worst_move(
    draft: Draft, move: WorstMove, option: str, mode: Mode, baseline: MacroLaw, model: MacroModel
) -> None:
    name = move.variable
    repeat = _repeat(draft, name, move.repeat, f"{option}.variable")
    direction = move.direction or _adverse(model, name, f"{option}.direction")
    history = baseline.history[name]
    ordinals = history.ordinals[history.ordinals < draft.start]
    if move.within:
        ordinals = np.intersect1d(ordinals, move.within.ordinals(history.frequency))
    sizes = _sizes(history, ordinals, move.periods, repeat) * (1 if direction == "up" else -1)
    if np.isnan(sizes).all():
        raise InputError(f'"{name}" has no run of {move.periods} periods to take a move from.')
    episode = ordinals[np.nanargmax(sizes) :][: move.periods]
    values = _repeated(baseline, name, episode, repeat)
    draft.fix(name, draft.start + np.arange(move.periods), values, mode, "worst-move")
    draft.notices.append(
        f'The worst move {direction} of "{name}" was in {in_words(history.frequency, episode)}. '
        f"The scenario repeats {_HOW[repeat]}."
    )
    if move.periods > draft.horizon:
        draft.warn("beyond_horizon", f'The horizon cuts the move of "{name}" short.', name)


def _sizes(history: Series, ordinals: Ordinals, periods: int, repeat: Repeat) -> Floats:
    """Of each run of periods, by its first."""
    if len(ordinals) < periods:
        return np.zeros(0)
    moves = history.at(ordinals) - (history.at(ordinals - 1) if repeat == "changes" else 0)
    return np.asarray(sliding_window_view(moves, periods).sum(axis=1))


def _repeat(draft: Draft, name: str, chosen: Repeat | None, option: str) -> Repeat:
    variable = variable_of(draft.model, name, option)
    return chosen or ("values" if is_change(draft.model, variable) else "changes")


def _repeated(baseline: MacroLaw, name: str, episode: Ordinals, repeat: Repeat) -> Floats:
    history = baseline.history[name]
    if repeat == "values":
        return history.at(episode)
    latest = baseline.centre(name, np.array([baseline.start - 1]))
    return latest + history.at(episode) - history.at(episode[:1] - 1)


def _adverse(model: MacroModel, name: str, option: str) -> str:
    sectors = model.sectors.values() if isinstance(model, SectorMacroModel) else ()
    effects = (each.marginal_effects.get(name) for each in sectors)
    rises = {each.coefficient > 0 for each in effects if each}
    if isinstance(model, HazardEconomy):
        rises = model.raises_pds(name)
    if len(rises) != 1:
        cause = f'Say which way is worse for "{name}": the model does not point one way.'
        raise InputError(Problem(cause=cause, option=option, choices=("up", "down")))
    return "up" if rises.pop() else "down"
