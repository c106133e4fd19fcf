from typing import Annotated

from fastapi import Depends, Query, Response
from pydantic import Field

from tailwatch.api import files
from tailwatch.api.access import CHANGES_NOTHING
from tailwatch.api.dependencies import Page, SessionDep, WorkspaceId, guarded_router
from tailwatch.api.listing import NamedListing
from tailwatch.api.views import ScenarioBrief, View
from tailwatch.jobs.stress import BASELINE_COLOUR, SCENARIO_COLOURS
from tailwatch.models.var.dynamics import MOST_PERIODS
from tailwatch.reports.paths import scenario_report
from tailwatch.reports.sections import Report
from tailwatch.scenarios import ColumnMatch, Resolution, Scenario, match_columns, resolve
from tailwatch.spec import Spec
from tailwatch.store import models, queries, scenarios
from tailwatch.store.tables import ScenarioVersion, StoredModel

router = guarded_router("/scenarios", "scenarios")


class ScenarioView(ScenarioBrief):
    content: Scenario
    versions: list[ScenarioBrief]
    """All under this name, newest first."""


class PreviewRequest(Spec):
    model_id: str
    scenario: Scenario
    horizon: int | None = Field(default=None, ge=1, le=MOST_PERIODS)
    """Left empty, as far as the scenario fixes a value, and at least a year."""


class ScenarioPreview(View):
    paths: Resolution
    matches: dict[str, ColumnMatch]
    """With a path: how each of the model's variables gets its values from it."""
    report: Report


def _scenario(id: str, session: SessionDep, workspace: WorkspaceId) -> ScenarioVersion:
    return queries.get(session, ScenarioVersion, workspace, id)


ScenarioDep = Annotated[ScenarioVersion, Depends(_scenario)]


@router.post("", status_code=201)
def save_scenario(body: Scenario, session: SessionDep, workspace: WorkspaceId) -> ScenarioView:
    """The same name again is the next version. To copy one, save its content under another name."""
    return get_scenario(scenarios.add(session, workspace, body, SCENARIO_COLOURS), session)


@router.post("/preview", openapi_extra=CHANGES_NOTHING)
def preview_scenario(
    body: PreviewRequest, session: SessionDep, workspace: WorkspaceId
) -> ScenarioPreview:
    """The paths that a model gives under a scenario, those that it fills in too."""
    model = models.load(queries.get(session, StoredModel, workspace, body.model_id))
    scenario, paths = body.scenario, resolve(model, body.scenario, body.horizon)
    saved = scenarios.versions(session, workspace, scenario.name)
    return ScenarioPreview(
        paths=paths,
        matches=match_columns(model, scenario.path) if scenario.path else {},
        report=scenario_report(paths, saved[0].colour if saved else BASELINE_COLOUR),
    )


@router.get("")
def list_scenarios(
    session: SessionDep, workspace: WorkspaceId, listing: Annotated[NamedListing, Query()]
) -> Page[ScenarioBrief]:
    """The latest version of each, by name."""
    found, total = listing.among(scenarios.latest(session, workspace))
    return Page(items=[ScenarioBrief.model_validate(each) for each in found], total=total)


@router.get("/{id}")
def get_scenario(stored: ScenarioDep, session: SessionDep) -> ScenarioView:
    versions = scenarios.versions(session, stored.workspace_id, stored.name)
    return ScenarioView(
        **dict(ScenarioBrief.model_validate(stored)),
        content=scenarios.load(stored),
        versions=[ScenarioBrief.model_validate(each) for each in versions],
    )


@router.delete("/{id}", status_code=204)
def delete_scenario(stored: ScenarioDep, session: SessionDep) -> None:
    """Deletes one version. Stress tests keep their own copies."""
    session.delete(stored)


@router.get("/{id}/export", **files.DOWNLOAD)
def export_scenario(stored: ScenarioDep) -> Response:
    """As JSON, for the command line or another server."""
    content = scenarios.load(stored).model_dump_json(indent=1).encode()
    return files.download(content, stored.name, "json")
