"""Scenarios that are not typed in: those in files, and the presets."""

from tailwatch.api import files
from tailwatch.api.dependencies import SessionDep, WorkspaceId, guarded_router
from tailwatch.api.routes.presets import LookupFile, Read
from tailwatch.api.routes.scenarios import ScenarioView, save_scenario
from tailwatch.api.views import ScenarioBrief
from tailwatch.intake.series import SeriesOptions
from tailwatch.jobs.stress import SCENARIO_COLOURS
from tailwatch.scenarios import PresetSpec, Scenario, standard_scenarios
from tailwatch.scenarios.files import scenario_in
from tailwatch.spec import parse
from tailwatch.store import models, queries, scenarios
from tailwatch.store.tables import StoredModel

router = guarded_router("/scenarios", "scenarios")


class PresetRequest(PresetSpec):
    model_id: str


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


def _bases(scenario: Scenario) -> dict[str, str | None]:
    return {shock.variable: shock.basis for shock in scenario.shocks}
