"""What scenarios make of the economy and of the sectors' rates."""

from tailwatch.charts.paths import Coloured, macro_paths, measure_paths, sector_paths
from tailwatch.charts.traces import FAN_NOTE
from tailwatch.models.timeseries.results import Fan
from tailwatch.reports.sections import Report, ReportTable, Section, table
from tailwatch.scenarios import Resolution


def path_sections(scenarios: Coloured, columns: int = 0) -> list[Section]:
    first, every = scenarios[0][0], [paths for paths, _ in scenarios]
    fan = FAN_NOTE if len(every) == 1 else f"{FAN_NOTE[:-1]} under {first.name}."
    variables = [{name: each.fan for name, each in paths.variables.items()} for paths in every]
    sections = [
        Section(
            title="The economy",
            note=f"Lines are means. A dot on a line is a value that the scenario fixes. {fan}",
            chart=macro_paths(scenarios, columns),
            table=_fans(every, variables),
        )
    ]
    if measures := [{each.measure.variable: each.measure.fan} for each in every if each.measure]:
        note, chart = f"Means, in per cent. {fan}", measure_paths(scenarios)
        figures = _fans(every, measures)
        sections.insert(0, Section(title="Credit quality", note=note, chart=chart, table=figures))
    if first.sectors:
        rates = [{name: each.fan for name, each in paths.sectors.items()} for paths in every]
        note = f"Means, on the basis of each sector's own series. {fan}"
        chart = sector_paths(scenarios, columns)
        sections.append(
            Section(title="The sectors' rates", note=note, chart=chart, table=_fans(every, rates))
        )
    return sections


def scenario_report(paths: Resolution, colour: str) -> Report:
    sections = path_sections([(paths, colour)], columns=2)
    totals = [
        (name, 100 * each.cumulative[-1]) for name, each in paths.sectors.items() if each.cumulative
    ]
    if totals:
        sections.append(
            Section(
                title=f"Mean rates added up, {paths.periods[0]} to {paths.periods[-1]}",
                note="Of a constant balance.",
                table=table({"Sector": "text", "Total, %": "amount"}, totals),
            )
        )
    warnings = [each.message for each in paths.warnings]
    return Report(warnings=warnings, notices=list(paths.notices), sections=sections)


def _fans(scenarios: list[Resolution], fans: list[dict[str, Fan]]) -> ReportTable:
    return table(
        {
            "Scenario": "text",
            "Series": "text",
            "Period": "text",
            "Mean": "number",
            "2.5%": "number",
            "97.5%": "number",
        },
        (
            (paths.name, name, *row)
            for paths, own in zip(scenarios, fans, strict=True)
            for name, fan in own.items()
            for row in zip(paths.periods, fan.mean, fan.at(0.025), fan.at(0.975), strict=True)
        ),
    )
