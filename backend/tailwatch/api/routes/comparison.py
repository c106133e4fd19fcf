from typing import Annotated

from fastapi import Query

from tailwatch.analysis.comparison import ComparisonRow, compare
from tailwatch.api.dependencies import SessionDep, WorkspaceId, guarded_router
from tailwatch.api.routes.simulations import Scale, result_of
from tailwatch.api.views import SimulationBrief, View
from tailwatch.charts import loss, theme
from tailwatch.charts.theme import Chart
from tailwatch.store import queries
from tailwatch.store.tables import Simulation

router = guarded_router("/comparison", "simulations")


class ComparedRun(View):
    label: str
    colour: str
    simulation: SimulationBrief
    warnings: list[str]


class Comparison(View):
    runs: list[ComparedRun]
    scale: Scale
    """Per cent, whatever was asked, if the runs' currencies or units differ."""
    rows: list[ComparisonRow]
    density: Chart
    exceedance: Chart


@router.get("")
def compare_simulations(
    session: SessionDep,
    workspace: WorkspaceId,
    ids: Annotated[list[str], Query(alias="simulation", min_length=2, max_length=8)],
    scale: Scale = "amount",
) -> Comparison:
    """Differences are from the first simulation named."""
    runs = [queries.get(session, Simulation, workspace, id) for id in ids]
    results, labels = [result_of(run) for run in runs], _labels(runs)
    units = {run.portfolio.amount_label for run in runs}
    percent = scale == "percent" or len(units) > 1
    views = [
        loss.Overlaid(
            label, colour, loss.loss_view(result, percent=percent, amount_label=min(units))
        )
        for label, colour, result in zip(labels, theme.SERIES, results, strict=False)
    ]
    return Comparison(
        runs=[
            ComparedRun(
                label=labels[i],
                colour=theme.colour(i),
                simulation=SimulationBrief.model_validate(run),
                warnings=results[i].warnings,
            )
            for i, run in enumerate(runs)
        ],
        scale="percent" if percent else "amount",
        rows=compare(results, percent=percent),
        density=loss.density_overlay(views),
        exceedance=loss.exceedance_overlay(views),
    )


def _labels(runs: list[Simulation]) -> list[str]:
    """As short as still tells the runs apart."""
    names = [run.name for run in runs]
    books = [run.portfolio.name for run in runs]
    if len(set(books)) < len({run.portfolio_id for run in runs}):
        books = [
            f"{run.portfolio.bank} {run.portfolio.name} v{run.portfolio.version}".strip()
            for run in runs
        ]
    if len(set(books)) > 1:
        same_name = len(set(names)) == 1
        names = books if same_name else [f"{a}: {b}" for a, b in zip(books, names, strict=True)]
    distinct = len(set(names)) == len(names)
    return names if distinct else [f"{name} ({i})" for i, name in enumerate(names, start=1)]
