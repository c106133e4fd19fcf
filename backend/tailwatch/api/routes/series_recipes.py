from tailwatch.api.dependencies import SessionDep, WorkspaceId, guarded_router
from tailwatch.api.forms import Form, forms_of
from tailwatch.api.views import SeriesBrief, View
from tailwatch.charts.series import series_chart
from tailwatch.charts.theme import Chart
from tailwatch.series import Frequency, Recipe, Step
from tailwatch.spec import Name, Spec
from tailwatch.store import derived_series

router = guarded_router("/series/derived", "series")


class DerivedSeries(Spec):
    name: Name
    recipe: Recipe


class DerivedPreview(View):
    frequency: Frequency
    unit: str | None
    observations: int
    notices: list[str]
    chart: Chart


class Refreshed(View):
    updated: list[SeriesBrief]
    failed: dict[str, str]
    """By name, why a series is still out of date."""


@router.post("", status_code=201)
def derive_series(body: DerivedSeries, session: SessionDep, workspace: WorkspaceId) -> SeriesBrief:
    """Follows the recipe on the latest version of each series that it names."""
    stored = derived_series.add(session, workspace, body.name, body.recipe)
    return SeriesBrief.model_validate(stored)


@router.post("/preview")
def preview_derived_series(
    recipe: Recipe, session: SessionDep, workspace: WorkspaceId
) -> DerivedPreview:
    derived, _ = derived_series.work_out(session, workspace, "Result", recipe)
    return DerivedPreview(
        frequency=derived.series.frequency,
        unit=derived.series.unit,
        observations=derived.series.observations,
        notices=list(derived.notices),
        chart=series_chart([("Result", derived.series)]),
    )


@router.post("/refresh")
def refresh_derived_series(session: SessionDep, workspace: WorkspaceId) -> Refreshed:
    """Makes a new version of every derived series that is out of date."""
    updated, failed = derived_series.refresh(session, workspace)
    return Refreshed(updated=[SeriesBrief.model_validate(each) for each in updated], failed=failed)


@router.get("/steps")
def list_recipe_steps() -> list[Form]:
    """Each kind of step and its fields, as a form shows them."""
    return forms_of(Step)
