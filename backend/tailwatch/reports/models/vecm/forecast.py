"""A VECM's kinds of forecast, side by side."""

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.traces import FAN_NOTE, Along
from tailwatch.models.timeseries.results import Fan
from tailwatch.models.timeseries.variables import quoted
from tailwatch.models.vecm import VecmModel
from tailwatch.models.vecm.evaluation.forecasting import VecmForecast, VecmKindForecast
from tailwatch.models.vecm.evaluation.kinds import READINGS
from tailwatch.reports.models.vecm.forecast_kinds import COLOURS, LABELS, key_horizons
from tailwatch.reports.sections import ColumnKind, KeyFigure, Report, Section, table

_FAN_COLUMNS: dict[str, ColumnKind] = dict.fromkeys(("Median", "Mean", "2.5%", "97.5%"), "number")


def forecast_report(model: VecmModel | None, result: VecmForecast) -> Report:
    """On a model's page, its own warnings already stand above."""
    shown = model.warnings if model else ()
    return Report(
        warnings=[each.message for each in result.warnings if each not in shown],
        notices=list(result.notices),
        key_figures=_key_figures(result),
        sections=[_fans(result), _medians(result), _economy(result)],
    )


def _measure(result: VecmForecast, kind: VecmKindForecast) -> Fan:
    return kind.default_rate or kind.variables[result.spec.measure_name]


def _history(result: VecmForecast) -> list[float | None]:
    return result.default_rate_history or result.history[result.spec.measure_name]


def _title(result: VecmForecast) -> str:
    name = result.spec.measure_name
    return f"{name} as a rate, per cent" if result.default_rate_history else name


def _key_figures(result: VecmForecast) -> list[KeyFigure]:
    sign = "%" * bool(result.default_rate_history)
    pairs = zip(result.earlier_periods, _history(result), strict=True)
    known = [(period, value) for period, value in pairs if value is not None]
    figures = [
        KeyFigure(label=f"Latest, {period}", value=f"{value:#.3g}{sign}")
        for period, value in known[-1:]
    ]
    for kind, each in result.kinds.items():
        low, median, high = (_measure(result, each).at(level)[-1] for level in (0.025, 0.5, 0.975))
        label, note = f"{LABELS[kind]}, {result.periods[-1]}", f"95%: {low:#.3g} to {high:#.3g}"
        figures.append(KeyFigure(label=label, value=f"{median:#.3g}{sign}", note=note))
    if len(result.kinds) > 1:
        note = "They act through the lags" if result.reading == "imposed" else "They act at once"
        value = {"imposed": "Imposed", "conditional": "Conditional"}[result.reading]
        figures.append(KeyFigure(label="Reading of the paths", value=value, note=note))
    return figures


def _rows(result: VecmForecast, fan: Fan) -> list[tuple[str, float, float, float, float]]:
    columns = (fan.at(0.5), fan.mean, fan.at(0.025), fan.at(0.975))
    return list(zip(result.periods, *columns, strict=True))


def _fans(result: VecmForecast) -> Section:
    before = Along.periods(result.frequency, result.earlier_periods)
    ahead, panels = Along.periods(result.frequency, result.periods), []
    for kind, each in result.kinds.items():
        fan = _measure(result, each)
        traces = [
            *ahead.fan(fan, COLOURS[kind]),
            before.line("History", _history(result), theme.PAST),
            ahead.line(LABELS[kind], fan.at(0.5), COLOURS[kind]),
        ]
        given = f"Given {quoted(each.given)}" if each.given else "Given nothing"
        panels.append((f"{LABELS[kind]}\n{given}", traces))
    chart = small_multiples(panels)
    chart.layout.update(showlegend=False, height=380)
    for number in range(2, len(panels) + 1):
        chart.layout[f"yaxis{number}"]["matches"] = "y"
    reading = READINGS[result.reading] if len(panels) > 1 else ""
    return Section(
        title=f"The forecast of {_title(result)}",
        note=f"Lines are medians. {FAN_NOTE} They leave out the error in the coefficients and in "
        f"any given path. {reading}".strip(),
        chart=chart,
        table=table(
            {"Forecast": "text", "Period": "text", **_FAN_COLUMNS},
            (
                (LABELS[kind], *row)
                for kind, each in result.kinds.items()
                for row in _rows(result, _measure(result, each))
            ),
        ),
    )


def _medians(result: VecmForecast) -> Section:
    shown = [each - 1 for each in key_horizons(result.frequency, len(result.periods))]
    return Section(
        title=f"Medians of {_title(result)}",
        table=table(
            [("Forecast", "text"), *((result.periods[at], "amount") for at in shown)],
            (
                (LABELS[kind], *(_measure(result, each).at(0.5)[at] for at in shown))
                for kind, each in result.kinds.items()
            ),
            [COLOURS[kind] for kind in result.kinds],
        ),
    )


def _economy(result: VecmForecast) -> Section:
    before = Along.periods(result.frequency, result.earlier_periods)
    ahead, panels = Along.periods(result.frequency, result.periods), []
    names = [name for name in result.spec.names if name != result.spec.measure_name]
    for name in names:
        traces = [
            *ahead.fan(result.kinds["endogenous"].variables[name], COLOURS["endogenous"]),
            before.line("History", result.history[name], theme.PAST),
        ]
        for kind, each in result.kinds.items():
            traces.append(ahead.line(LABELS[kind], each.variables[name].mean, COLOURS[kind]))
            if name in each.given:
                dots = ahead.dots(LABELS[kind], each.given[name], COLOURS[kind])
                traces.append(dots | {"showlegend": False})
        panels.append((theme.with_unit(name, result.units[name]), traces))
    return Section(
        title="The economy behind it",
        note="Dots are given values. The fans are those of the endogenous forecast.",
        chart=small_multiples(panels),
        table=table(
            {"Forecast": "text", "Variable": "text", "Period": "text", **_FAN_COLUMNS},
            (
                (LABELS[kind], name, *row)
                for kind, each in result.kinds.items()
                for name in names
                for row in _rows(result, each.variables[name])
            ),
        ),
    )
