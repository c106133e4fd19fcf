"""Rating scales, sector maps and banks' mappings: saved by name, and copied into an import."""

from datetime import datetime
from typing import Annotated, Any, Generic, TypeVar

from fastapi import APIRouter, Form, Path, Query, UploadFile

from tailwatch.api import files
from tailwatch.api.dependencies import Page, SessionDep, WorkspaceId, guarded_router
from tailwatch.api.listing import NamedListing
from tailwatch.api.views import View
from tailwatch.intake.portfolio import (
    PortfolioOptions,
    RatingScale,
    SectorMap,
    read_rating_scale,
    read_sector_map,
)
from tailwatch.spec import Name, Spec, parse
from tailwatch.store import presets
from tailwatch.store.mappings import lasting
from tailwatch.store.presets import PresetKind

ContentT = TypeVar("ContentT", bound=Spec)
PresetName = Annotated[Name, Path()]


class LookupForm(Spec):
    file: UploadFile
    options: str = "{}"
    """Reading options as JSON text."""


LookupFile = Annotated[LookupForm, Form(media_type="multipart/form-data")]


class Saved(View, Generic[ContentT]):
    name: str
    updated_at: datetime
    content: ContentT


class Read(View, Generic[ContentT]):
    content: ContentT
    notices: list[str]


def _router(prefix: str, kind: PresetKind, spec: Any) -> APIRouter:
    router, noun = guarded_router(prefix, f"{kind}s"), kind.replace(" ", "_")
    one = "/{name:path}"
    answer: dict[str, Any] = {"response_model": Saved[spec], "response_model_exclude_unset": True}

    @router.get(
        "",
        name=f"list_{noun}s",
        response_model=Page[Saved[spec]],
        response_model_exclude_unset=True,
    )
    def list_all(
        session: SessionDep, workspace: WorkspaceId, listing: Annotated[NamedListing, Query()]
    ) -> Any:
        """By name."""
        found, total = listing.among(presets.by_name(session, workspace, kind))
        return {"items": found, "total": total}

    @router.get(one, name=f"get_{noun}", **answer)
    def get(name: PresetName, session: SessionDep, workspace: WorkspaceId) -> Any:
        return presets.get(session, workspace, kind, name)

    @router.put(one, name=f"save_{noun}", **answer)
    def save(name: PresetName, content: spec, session: SessionDep, workspace: WorkspaceId) -> Any:
        document = content.model_dump(mode="json", exclude_defaults=True)
        if kind == "mapping":
            document = lasting(content)
        return presets.save(session, workspace, kind, name, document)

    @router.delete(one, name=f"delete_{noun}", status_code=204)
    def delete(name: PresetName, session: SessionDep, workspace: WorkspaceId) -> None:
        session.delete(presets.get(session, workspace, kind, name))

    return router


rating_scales = _router("/rating-scales", "rating scale", RatingScale)
sector_maps = _router("/sector-maps", "sector map", SectorMap)
mappings = _router("/mappings", "mapping", PortfolioOptions)


@rating_scales.post("/read")
def read_rating_scale_file(form: LookupFile) -> Read[RatingScale]:
    """Reads a file of grades and PDs. Nothing is saved: PUT the content under a name."""
    options = parse(PortfolioOptions, form.options, file="options")
    with files.on_disk(form.file) as source:
        scale, notices = read_rating_scale(source, options)
    return Read(content=scale, notices=list(notices))


@sector_maps.post("/read")
def read_sector_map_file(form: LookupFile) -> Read[SectorMap]:
    """Reads a file of codes and sectors. Nothing is saved: PUT the content under a name."""
    options = parse(PortfolioOptions, form.options, file="options")
    with files.on_disk(form.file) as source:
        rules, notices = read_sector_map(source, options)
    return Read(content=rules, notices=list(notices))
