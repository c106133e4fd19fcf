from typing import Annotated, Literal

from fastapi import Depends, Query, Response
from pydantic import Field

from tailwatch.analysis.stress.results import StressResult
from tailwatch.analysis.stress.spec import MOST_SCENARIOS, StressSpec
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
from tailwatch.api.routes.simulations import Scale
from tailwatch.api.views import StressTestBrief
from tailwatch.api.waiting import until_ended
from tailwatch.jobs import lifecycle, stress
from tailwatch.reports.sections import Report, report_workbook
from tailwatch.reports.stress import stress_facts, stress_report
from tailwatch.spec import Name
from tailwatch.store import queries
from tailwatch.store.tables import ScenarioVersion, StoredModel, StoredPortfolio, StressTest

router = guarded_router("/stress-tests", "stress tests")


class StressTestRequest(StressSpec):
    portfolio_id: str
    model_id: str
    scenario_ids: list[str | None] = Field(default=[None], min_length=1, max_length=MOST_SCENARIOS)
    """Null is the baseline, the model's own forecast. Differences are from the first."""
    name: Name | None = None


class StressTestView(StressTestBrief):
    result: StressResult | None


class StressReport(Report):
    banks: list[str]
    facts: dict[str, str]
    """How it was made."""


def _test(id: str, session: SessionDep, workspace: WorkspaceId) -> StressTest:
    return queries.get(session, StressTest, workspace, id)


TestDep = Annotated[StressTest, Depends(_test)]


@router.post("", status_code=202)
def start_stress_test(
    body: StressTestRequest, database: DatabaseDep, workspace: WorkspaceId, wake: WakeWorkers
) -> StressTestBrief:
    with database.begin() as session:
        started = stress.submit(
            session,
            queries.get(session, StoredPortfolio, workspace, body.portfolio_id),
            queries.get(session, StoredModel, workspace, body.model_id),
            [
                None if id is None else queries.get(session, ScenarioVersion, workspace, id)
                for id in body.scenario_ids
            ],
            body,
            name=body.name,
        )
        view = StressTestBrief.model_validate(started)
    wake()
    return view


@router.get("")
def list_stress_tests(
    session: SessionDep,
    workspace: WorkspaceId,
    listing: Annotated[RunListing, Query()],
    portfolio_id: Name | None = None,
    model_id: Name | None = None,
) -> Page[StressTestBrief]:
    """Newest first."""
    where = equal(StressTest, portfolio_id=portfolio_id, model_id=model_id)
    return listing.page(session, StressTestBrief, StressTest, workspace, *where)


@router.get("/{id}", dependencies=until_ended(StressTest))
def get_stress_test(test: TestDep, result: bool = True) -> StressTestView:
    """With many banks the result is large, and `result=false` leaves it out."""
    brief = dict(StressTestBrief.model_validate(test))
    return StressTestView(**brief, result=test.result if result else None)


@router.post("/{id}/cancel")
def cancel_stress_test(test: TestDep, session: SessionDep) -> StressTestBrief:
    lifecycle.cancel(session, test.job)
    return StressTestBrief.model_validate(test)


@router.delete("/{id}", status_code=204)
def delete_stress_test(test: TestDep, session: SessionDep) -> None:
    """An unfinished one stops."""
    session.delete(test)


@router.get("/{id}/report")
def get_stress_report(
    test: TestDep, bank: str | None = None, scale: Scale = "amount"
) -> StressReport:
    """The comparison as tables and Plotly figures, for the whole portfolio or one bank."""
    result, portfolio = _result(test), test.portfolio
    colours = [each["colour"] for each in test.scenarios]
    report = stress_report(
        result, colours, bank=bank, percent=scale == "percent", amount_label=portfolio.amount_label
    )
    facts = {
        "Portfolio": f"{portfolio.name}, version {portfolio.version}"
        + " (generated data)" * portfolio.generated,
        "File SHA-256": portfolio.file_sha256,
        "Model": test.model.name + " (generated data)" * test.model.generated,
        **stress_facts(result),
    }
    return StressReport(**dict(report), banks=list(result.scenarios[0].banks), facts=facts)


@router.get("/{id}/export", **files.DOWNLOAD)
def export_stress_test(
    test: TestDep,
    format: Literal["xlsx", "json"] = "xlsx",
    bank: str | None = None,
    scale: Scale = "amount",
) -> Response:
    """The report's tables as a workbook, or the whole result as JSON."""
    if format == "json":
        return files.download(_result(test).model_dump_json().encode(), test.name, format)
    report = get_stress_report(test, bank, scale)
    about = {"Stress test": test.name, "Bank": bank or "All together", **report.facts}
    return files.download(report_workbook(report, about), test.name, format)


def _result(test: StressTest) -> StressResult:
    if test.result is None:
        raise queries.ConflictError(f'"{test.name}" has no result: {test.status}')
    return StressResult.model_validate(test.result)
