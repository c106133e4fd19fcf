"""Scenarios that are not typed in: those in files, the presets, and a policy rule's paths."""

from sqlalchemy.orm import Session

from tailwatch.api import files
from tailwatch.api.access import CHANGES_NOTHING
from tailwatch.api.dependencies import SessionDep, WorkspaceId, guarded_router
from tailwatch.api.routes.presets import LookupFile, Read
from tailwatch.api.routes.scenarios import ScenarioView, get_scenario, save_scenario
from tailwatch.api.views import ScenarioBrief, View
from tailwatch.errors import InputError
from tailwatch.intake.series import SeriesOptions
from tailwatch.jobs.stress import SCENARIO_COLOURS
from tailwatch.models.policy_rate import (
    PolicyRateModel,
    PolicyRatePaths,
    PolicyRatePathsSpec,
    simulate_paths,
)
from tailwatch.reports.models.policy_rate import paths_report
from tailwatch.reports.sections import Report
from tailwatch.scenarios import PresetSpec, Scenario, standard_scenarios
from tailwatch.scenarios.files import scenario_in
from tailwatch.scenarios.policy_rate import PolicyRateScenarioSpec, rate_scenario
from tailwatch.spec import parse
from tailwatch.store import models, queries, scenarios
from tailwatch.store.tables import StoredModel

router = guarded_router("/scenarios", "scenarios")


class PresetRequest(PresetSpec):
    model_id: str


class PolicyRatePathsRequest(PolicyRatePathsSpec):
    model_id: str


class PolicyRateScenarioRequest(PolicyRateScenarioSpec):
    model_id: str
    for_model_id: str | None = None
    """The model that is to run the scenario. The path gets the name and frequency that it needs."""


class PolicyRatePathsView(View):
    paths: PolicyRatePaths
    report: Report


@router.post("/read")
def read_scenario_file(form: LookupFile) -> Read[Scenario]:
    """Reads a table of paths, or a scenario as JSON. Nothing is saved."""
    options = parse(SeriesOptions, form.options, file="options")
    with files.on_disk(form.file) as source:
        scenario, notices = scenario_in(source, options)
    return Read(content=scenario, notices=notices)


@router.post("/from-file", status_code=201)
def upload_scenario(form: LookupFile, session: SessionDep, workspace: WorkspaceId) -> ScenarioView:
    """Reads and saves in one step, under the name that the file gives."""
    return save_scenario(read_scenario_file(form).content, session, workspace)


@router.post("/presets", status_code=201)
def add_preset_scenarios(
    body: PresetRequest, session: SessionDep, workspace: WorkspaceId
) -> list[ScenarioBrief]:
    """Saves the six standard shocks, on the basis of this model's variables."""
    stored = queries.get(session, StoredModel, workspace, body.model_id)
    presets = standard_scenarios(models.load(stored), body)
    saved = {each.name: each for each in scenarios.latest(session, workspace)}
    if any(
        _bases(scenarios.load(saved[each.name])) != _bases(each)
        for each in presets
        if each.name in saved
    ):
        # Those are another model's, and must not be superseded by these.
        presets = [
            each.model_copy(update={"name": f"{each.name} ({stored.name[:150]})"})
            for each in presets
        ]
    return [
        ScenarioBrief.model_validate(scenarios.add(session, workspace, each, SCENARIO_COLOURS))
        for each in presets
    ]


@router.post("/policy-rate-paths", openapi_extra=CHANGES_NOTHING)
def simulate_policy_rate(
    body: PolicyRatePathsRequest, session: SessionDep, workspace: WorkspaceId
) -> PolicyRatePathsView:
    """The fan of a fitted policy rule. Nothing is saved."""
    rule, _ = _rule(session, workspace, body.model_id)
    paths = simulate_paths(rule, body)
    return PolicyRatePathsView(paths=paths, report=paths_report(rule, paths))


@router.post("/from-policy-rate", status_code=201)
def add_policy_rate_scenario(
    body: PolicyRateScenarioRequest, session: SessionDep, workspace: WorkspaceId
) -> ScenarioView:
    """Saves the mean, the median or a percentile of a fitted policy rule's paths."""
    (rule, generated), target = _rule(session, workspace, body.model_id), None
    if body.for_model_id is not None:
        other = queries.get(session, StoredModel, workspace, body.for_model_id)
        target, generated = models.load(other), generated or other.generated
    scenario, _ = rate_scenario(rule, body, target)
    stored = scenarios.add(session, workspace, scenario, SCENARIO_COLOURS, generated=generated)
    return get_scenario(stored, session)


def _rule(session: Session, workspace: str, model_id: str) -> tuple[PolicyRateModel, bool]:
    """And whether its data is generated."""
    stored = queries.get(session, StoredModel, workspace, model_id)
    if not isinstance(rule := models.load(stored), PolicyRateModel):
        raise InputError(f'"{stored.name}" is a {stored.kind} model, not a policy-rate model')
    return rule, stored.generated


def _bases(scenario: Scenario) -> dict[str, str | None]:
    return {shock.variable: shock.basis for shock in scenario.shocks}
