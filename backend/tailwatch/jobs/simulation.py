"""A simulation of a stored portfolio, as a job."""

import time

from pydantic import BaseModel
from sqlalchemy.orm import Session

from tailwatch.analysis.results import Headline
from tailwatch.analysis.run_spec import SimulationSpec
from tailwatch.jobs import admission, costs
from tailwatch.jobs.context import Context, Save
from tailwatch.store import portfolios, queries
from tailwatch.store.tables import Document, Simulation, StoredPortfolio, new_id

KIND = "simulation"


class _Request(BaseModel):
    simulation_id: str


def submit(
    session: Session, portfolio: StoredPortfolio, spec: SimulationSpec, *, name: str | None = None
) -> Simulation:
    simulation_id, workspace_id = new_id(), portfolio.workspace_id
    request = _Request(simulation_id=simulation_id)
    cost = costs.of_draws(spec, portfolio.summary["rows"], portfolio.summary["banks"])
    simulation = Simulation(
        id=simulation_id,
        workspace_id=workspace_id,
        name=name or spec.model.describe(),
        job=admission.admit(session, workspace_id, KIND, request, cost),
        portfolio=portfolio,
        spec=spec.model_dump(mode="json", include=set(SimulationSpec.model_fields)),
    )
    session.add(simulation)
    session.flush()
    return simulation


def run(context: Context, request: Document) -> Save:
    from tailwatch.analysis.simulation import run_simulation  # Only workers need the kernel.

    simulation_id = _Request(**request).simulation_id
    started = time.perf_counter()
    with context.database() as session:
        simulation = queries.get(session, Simulation, context.workspace_id, simulation_id)
    result = run_simulation(
        portfolios.load(context.database, simulation.portfolio),
        SimulationSpec(**simulation.spec),
        threads=context.threads,
        progress=context.progress,
        read_seconds=time.perf_counter() - started,
    )

    def save(session: Session) -> Document:
        stored = session.get_one(Simulation, simulation_id)
        stored.result = result.model_dump(mode="json")
        stored.headline = Headline.of(result, result.draws, result.warnings).model_dump()
        return {"simulation_id": simulation_id}

    return save
