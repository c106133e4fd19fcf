"""Scenarios fix some macro variables in some periods; a fitted model fills in the rest."""

from tailwatch.scenarios.draft import MacroModel, ScenarioModel
from tailwatch.scenarios.law import ScenarioLaw, scenario_law, scenario_laws
from tailwatch.scenarios.matching import ColumnMatch, match_columns
from tailwatch.scenarios.presets import PresetSpec, standard_scenarios
from tailwatch.scenarios.resolution import Resolution, resolve
from tailwatch.scenarios.spec import GivenPath, Replay, Scenario, Shock, WorstMove
from tailwatch.scenarios.timing import common_start

__all__ = [
    "ColumnMatch",
    "GivenPath",
    "MacroModel",
    "PresetSpec",
    "Replay",
    "Resolution",
    "Scenario",
    "ScenarioLaw",
    "ScenarioModel",
    "Shock",
    "WorstMove",
    "common_start",
    "match_columns",
    "resolve",
    "scenario_law",
    "scenario_laws",
    "standard_scenarios",
]
