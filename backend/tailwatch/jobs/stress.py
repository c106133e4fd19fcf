"""A stress test of a stored portfolio under a stored model and scenarios, as a job."""

import time
from collections.abc import Sequence
from dataclasses import replace

from pydantic import BaseModel
from sqlalchemy.orm import Session

from tailwatch.analysis.results import Headline
from tailwatch.analysis.stress.spec import StressSpec
from tailwatch.charts import theme
from tailwatch.jobs import admission, costs
from tailwatch.jobs.context import Context, Save
from tailwatch.record import Record
from tailwatch.scenarios import Scenario
from tailwatch.store import models, portfolios, queries
from tailwatch.store.tables import (
    Document,
    ScenarioVersion,
    StoredModel,
    StoredPortfolio,
    StressTest,
    new_id,
)

KIND = "stress-test"
BASELINE_COLOUR, *SCENARIO_COLOURS = theme.SERIES


class UsedScenario(Record):
    id: str | None
    """Null for the baseline, which is the model's own forecast."""
    name: str
    version: int | None
    colour: str


class _Request(BaseModel):
    id: str


def submit(
    session: Session,
    portfolio: StoredPortfolio,
    model: StoredModel,
    scenarios: Sequence[ScenarioVersion | None],
    spec: StressSpec,
    *,
    name: str | None = None,
) -> StressTest:
    test_id, workspace_id, used = new_id(), portfolio.workspace_id, as_used(scenarios)
    contents = contents_of(scenarios)
    cost = _cost(portfolio, model, contents, spec)
    test = StressTest(
        id=test_id,
        workspace_id=workspace_id,
        name=name or (_described(used) if any(scenarios) else f"Baseline of {model.name[:180]}"),
        job=admission.admit(session, workspace_id, KIND, _Request(id=test_id), cost),
        portfolio=portfolio,
        model=model,
        spec=spec.model_dump(mode="json", include=set(StressSpec.model_fields)),
        scenarios=[each.model_dump() for each in used],
        scenario_contents=contents,
    )
    session.add(test)
    session.flush()
    return test


def _cost(
    portfolio: StoredPortfolio, model: StoredModel, contents: Sequence[Document], spec: StressSpec
) -> costs.Cost:
    fitted = models.load(model)  # Refuses one that has not been fitted.
    periods = costs.periods_of(fitted, [Scenario.model_validate(each) for each in contents], spec)
    rows, banks = portfolio.summary["rows"], portfolio.summary["banks"]
    cost = costs.of_draws(spec, rows, banks, len(contents), periods)
    if spec.uncertainty:
        return cost.open_ended()
    return replace(cost, seconds=cost.seconds * (1 + len(spec.lgd_sweep)))


def contents_of(scenarios: Sequence[ScenarioVersion | None]) -> list[Document]:
    """Copies, under the names that they have in this run."""
    return [
        (each.content if each else Scenario().model_dump(mode="json")) | {"name": used.name}
        for each, used in zip(scenarios, as_used(scenarios), strict=True)
    ]


def as_used(scenarios: Sequence[ScenarioVersion | None]) -> list[UsedScenario]:
    """Each keeps its own name and colour, unless another in this test has the same."""
    names = [each.name if each else Scenario().name for each in scenarios]
    wanted = [each.colour if each else BASELINE_COLOUR for each in scenarios]
    spare = (colour for colour in theme.SERIES if colour not in wanted)
    return [
        UsedScenario(
            id=each and each.id,
            name=f"{name[:180]}, version {each.version}"
            if each and names.count(name) > 1
            else name,
            version=each and each.version,
            colour=next(spare) if colour in wanted[:at] else colour,
        )
        for at, (each, name, colour) in enumerate(zip(scenarios, names, wanted, strict=True))
    ]


def _described(used: Sequence[UsedScenario]) -> str:
    first, *others = (each.name for each in used)
    if len(others) > 1:
        return f"{len(others)} scenarios against {first}"
    return " against ".join([*others, first])


def run(context: Context, request: Document) -> Save:
    from tailwatch.analysis.stress.run import run_stress_test  # Only workers need the kernel.

    test_id, started = _Request(**request).id, time.perf_counter()
    with context.database() as session:
        test = queries.get(session, StressTest, context.workspace_id, test_id)
        model, scenarios = models.load(test.model), test.scenario_contents
    result = run_stress_test(
        portfolios.load(context.database, test.portfolio),
        model,
        [Scenario.model_validate(each) for each in scenarios],
        StressSpec(**test.spec),
        threads=context.threads,
        progress=context.progress,
        read_seconds=time.perf_counter() - started,
    )

    def save(session: Session) -> Document:
        stored = session.get_one(StressTest, test_id)
        stored.result = result.model_dump(mode="json")
        stored.headlines = [
            Headline.of(each, result.draws, [*result.warnings, *each.warnings]).model_dump()
            for each in result.scenarios
        ]
        return {"stress_test_id": test_id}

    return save
