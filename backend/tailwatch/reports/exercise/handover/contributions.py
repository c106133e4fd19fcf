"""A page of contributions as a table that adds up."""

from tailwatch.analysis.exercise.why.query import Contribution, ContributionQuery, contributions
from tailwatch.formatting import level_label
from tailwatch.reports.exercise.standings import unit_of
from tailwatch.reports.exercise.view import ExerciseView
from tailwatch.reports.sections import Cell, ColumnKind, Report, Section, table


def contribution_list(view: ExerciseView, query: ContributionQuery) -> Report:
    page = contributions(view.result, view.table, query)
    scenario = query.scenario or view.result.scenarios[0].scenario
    rows = [*page.items, *([page.others] if page.others else []), page.whole]
    first, last = query.offset + 1, query.offset + len(page.items)
    span = f"Rows {first:,} to {last:,}" if page.items else "None"
    section = Section(
        title=f"Contributions by {query.by}",
        note=f"{query.bank or 'All banks'}, under {scenario}. {unit_of(view.result)}. "
        f"{span} of {page.total:,}.",
        table=table(
            [(query.by, "text"), *figure_columns(page.level)], map(contribution_cells, rows)
        ),
    )
    return Report(notices=page.notices, sections=[section])


def figure_columns(level: float) -> list[tuple[str, ColumnKind]]:
    label = level_label(level)
    estimates = ("EL", f"VaR {label}, smoothed", f"ES {label}")
    return [("Exposure", "amount"), *((each, "estimate") for each in estimates)]


def contribution_cells(each: Contribution) -> list[Cell]:
    return [each.label, each.exposure, each.expected_loss, each.var, each.es]
