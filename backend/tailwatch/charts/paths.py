"""The economy and the sectors' rates under one scenario or several."""

from collections.abc import Sequence

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.theme import Chart, Part
from tailwatch.charts.traces import Along
from tailwatch.scenarios import Resolution

Coloured = Sequence[tuple[Resolution, str]]


def macro_paths(scenarios: Coloured, columns: int = 0) -> Chart:
    """The first scenario has its fan. Dots are the values that a scenario fixes."""
    first = scenarios[0][0]
    before, ahead = _axes(first)
    panels = []
    for name, variable in first.variables.items():
        traces = [*ahead.fan(variable.fan, scenarios[0][1]), *_history(before, variable.history)]
        if any(value is not None for value in variable.filled):
            traces.append(before.dots("Filled in by the model", variable.filled, theme.MUTED))
        if len(scenarios) == 1 and variable.baseline != variable.fan.mean:
            traces.append(ahead.line("The model's forecast", variable.baseline, theme.MUTED, "dot"))
        for paths, colour in scenarios:
            own = paths.variables[name]
            fixed = [cell.value if cell else None for cell in own.fixed]
            traces.append(ahead.line(paths.name, own.fan.mean, colour))
            traces.append(ahead.dots(paths.name, fixed, colour) | {"showlegend": False})
        panels.append((theme.with_unit(name, variable.unit), traces))
    return small_multiples(panels, min(columns, len(panels)))


def sector_paths(scenarios: Coloured, columns: int = 0) -> Chart:
    first = scenarios[0][0]
    before, ahead = _axes(first)
    panels = []
    for name, sector in first.sectors.items():
        traces = [*ahead.fan(sector.fan, scenarios[0][1]), *_history(before, sector.history)]
        traces += [
            ahead.line(paths.name, paths.sectors[name].fan.mean, colour)
            for paths, colour in scenarios
        ]
        panels.append((theme.with_unit(name, sector.unit), traces))
    return small_multiples(panels, min(columns, len(panels)))


def measure_paths(scenarios: Coloured) -> Chart:
    before, ahead = _axes(scenarios[0][0])
    shown = [(paths.name, paths.measure, colour) for paths, colour in scenarios if paths.measure]
    _, first, own_colour = shown[0]
    traces = [*ahead.fan(first.fan, own_colour), *_history(before, first.history)]
    traces += [ahead.line(name, each.fan.mean, colour) for name, each, colour in shown]
    return small_multiples([(theme.with_unit(first.variable, "per cent"), traces)], 1)


def _axes(paths: Resolution) -> tuple[Along, Along]:
    frequency = paths.frequency
    return Along.periods(frequency, paths.earlier_periods), Along.periods(frequency, paths.periods)


def _history(before: Along, values: Sequence[float | None]) -> list[Part]:
    return [before.line("History", values, theme.PAST)]
