from typing import Annotated, Literal

from fastapi import Depends, Query, Response

from tailwatch.analysis.results import SimulationResult
from tailwatch.analysis.run_spec import SimulationSpec
from tailwatch.api import files
from tailwatch.api.dependencies import (
    DatabaseDep,
    Page,
    SessionDep,
    WakeWorkers,
    WorkspaceId,
    guarded_router,
)
from tailwatch.api.listing import RunListing, equal
from tailwatch.api.views import SimulationBrief, SimulationView, View
from tailwatch.api.waiting import until_ended
from tailwatch.charts import loss
from tailwatch.charts.theme import Chart
from tailwatch.jobs import lifecycle
from tailwatch.jobs import simulation as simulation_job
from tailwatch.reports.simulation import result_file
from tailwatch.spec import Name
from tailwatch.store import queries
from tailwatch.store.tables import Simulation, StoredPortfolio

router = guarded_router("/simulations", "simulations")
Scale = Literal["amount", "percent"]


class SimulationRequest(SimulationSpec):
    portfolio_id: str
    name: Name | None = None


class SimulationCharts(View):
    histogram: Chart
    exceedance: Chart


def _simulation(id: str, session: SessionDep, workspace: WorkspaceId) -> Simulation:
    return queries.get(session, Simulation, workspace, id)


SimulationDep = Annotated[Simulation, Depends(_simulation)]


def result_of(simulation: Simulation) -> SimulationResult:
    if simulation.result is None:
        raise queries.ConflictError(f'"{simulation.name}" has no result: {simulation.status}')
    return SimulationResult.model_validate(simulation.result)


@router.post("", status_code=202)
def start_simulation(
    body: SimulationRequest, database: DatabaseDep, workspace: WorkspaceId, wake: WakeWorkers
) -> SimulationView:
    with database.begin() as session:
        portfolio = queries.get(session, StoredPortfolio, workspace, body.portfolio_id)
        started = simulation_job.submit(session, portfolio, body, name=body.name)
        view = SimulationView.model_validate(started)
    wake()
    return view


@router.get("")
def list_simulations(
    session: SessionDep,
    workspace: WorkspaceId,
    listing: Annotated[RunListing, Query()],
    portfolio_id: Name | None = None,
) -> Page[SimulationBrief]:
    """Newest first."""
    where = equal(Simulation, portfolio_id=portfolio_id)
    return listing.page(session, SimulationBrief, Simulation, workspace, *where)


@router.get("/{id}", dependencies=until_ended(Simulation))
def get_simulation(simulation: SimulationDep) -> SimulationView:
    return SimulationView.model_validate(simulation)


@router.post("/{id}/cancel")
def cancel_simulation(simulation: SimulationDep, session: SessionDep) -> SimulationView:
    lifecycle.cancel(session, simulation.job)
    return SimulationView.model_validate(simulation)


@router.delete("/{id}", status_code=204)
def delete_simulation(simulation: SimulationDep, session: SessionDep) -> None:
    """An unfinished run stops."""
    session.delete(simulation)


@router.get("/{id}/charts")
def get_simulation_charts(
    simulation: SimulationDep,
    bank: str | None = None,
    scale: Scale = "amount",
    measure: Literal["loss", "default_rate"] = "loss",
) -> SimulationCharts:
    """Plotly figures of the whole portfolio, or of one bank."""
    figures, label = result_of(simulation).of_bank(bank), simulation.portfolio.amount_label
    if measure == "loss":
        view = loss.loss_view(figures, percent=scale == "percent", amount_label=label)
    else:
        view = loss.default_rate_view(figures)
    return SimulationCharts(histogram=loss.histogram(view), exceedance=loss.exceedance(view))


@router.get("/{id}/export", **files.DOWNLOAD)
def export_simulation(
    simulation: SimulationDep, format: Literal["xlsx", "csv", "json"] = "xlsx"
) -> Response:
    """A workbook of everything, the percentile table as CSV, or the result as JSON."""
    portfolio = simulation.portfolio
    about = {
        "Run": simulation.name,
        "Portfolio": f"{portfolio.name}, version {portfolio.version}"
        + (" (generated data)" if portfolio.generated else ""),
        "Amounts in": portfolio.amount_label or "the file's unit",
        "File": portfolio.file_name,
        "File SHA-256": portfolio.file_sha256,
    }
    content = result_file(result_of(simulation), format, about)
    return files.download(content, f"{portfolio.name} - {simulation.name}", format)
