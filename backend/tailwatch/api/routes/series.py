from dataclasses import replace
from typing import Annotated

from fastapi import Depends, Query, Response

from tailwatch.api import files
from tailwatch.api.dependencies import Page, SessionDep, WorkspaceId, guarded_router
from tailwatch.api.listing import NamedListing
from tailwatch.api.views import SeriesBrief
from tailwatch.charts.series import series_chart
from tailwatch.charts.theme import Chart
from tailwatch.reports.series import series_file
from tailwatch.reports.tables import TableFormat
from tailwatch.series import Gap, Revisions, Series, gaps, revisions
from tailwatch.store import queries
from tailwatch.store import series as library
from tailwatch.store.tables import SeriesVersion

router = guarded_router("/series", "series")


class SeriesPage(Page[SeriesBrief]):
    out_of_date: list[str]
    """The names of all derived series whose inputs have newer versions."""


class SeriesView(SeriesBrief):
    values: dict[str, float | None]
    flags: dict[str, str]
    labels: dict[str, str]
    gaps: list[Gap]
    notices: list[str]
    revisions: Revisions | None
    """Against the version before."""
    versions: list[SeriesBrief]
    """All under this name, newest first."""
    inputs: list[SeriesBrief]
    out_of_date: bool


def _chosen(
    session: SessionDep,
    workspace: WorkspaceId,
    ids: Annotated[list[str], Query(alias="series", min_length=1, max_length=8)],
) -> list[SeriesVersion]:
    return [queries.get(session, SeriesVersion, workspace, id) for id in dict.fromkeys(ids)]


Chosen = Annotated[list[SeriesVersion], Depends(_chosen)]


def _told_apart(chosen: list[SeriesVersion]) -> list[Series]:
    if len({each.name for each in chosen}) == len(chosen):
        return [library.load(each) for each in chosen]
    return [
        replace(library.load(each), name=f"{each.name}, version {each.version}") for each in chosen
    ]


@router.get("")
def list_series(
    session: SessionDep, workspace: WorkspaceId, listing: Annotated[NamedListing, Query()]
) -> SeriesPage:
    """The latest version of each, by name. `search` also matches titles, units and sources."""
    found, total = library.search(
        session,
        workspace,
        listing.search,
        *listing.conditions(SeriesVersion),
        limit=listing.limit,
        offset=listing.offset,
    )
    return SeriesPage(
        items=[SeriesBrief.model_validate(each) for each in found],
        total=total,
        out_of_date=[each.name for each in library.out_of_date(session, workspace)],
    )


@router.get("/chart")
def chart_series(chosen: Chosen, standardised: bool = False) -> Chart:
    labelled = [(each.name, each) for each in _told_apart(chosen)]
    return series_chart(labelled, standardised=standardised)


@router.get("/export", **files.DOWNLOAD)
def export_series(chosen: Chosen, format: TableFormat = "xlsx") -> Response:
    content = series_file(_told_apart(chosen), format)
    return files.download(content, chosen[0].name if len(chosen) == 1 else "series", format)


@router.get("/{id}")
def get_series(id: str, session: SessionDep, workspace: WorkspaceId) -> SeriesView:
    stored = queries.get(session, SeriesVersion, workspace, id)
    series, versions = library.load(stored), library.versions(session, workspace, stored.name)
    previous = next((each for each in versions if each.version < stored.version), None)
    return SeriesView(
        **dict(SeriesBrief.model_validate(stored)),
        values=series.to_dict(),
        flags=dict(series.flags),
        labels=dict(series.labels),
        gaps=gaps(series),
        notices=stored.notices,
        revisions=revisions(library.load(previous), series) if previous else None,
        versions=[SeriesBrief.model_validate(each) for each in versions],
        inputs=[SeriesBrief.model_validate(each) for each in stored.inputs],
        out_of_date=stored in library.out_of_date(session, workspace),
    )


@router.delete("/{id}", status_code=204)
def delete_series(id: str, session: SessionDep, workspace: WorkspaceId) -> None:
    """Deletes one version. Refused with 409 while anything is derived from it."""
    library.remove(session, queries.get(session, SeriesVersion, workspace, id))
