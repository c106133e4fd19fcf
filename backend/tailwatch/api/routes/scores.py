"""Each row's PD under a hazard model. Nothing is stored."""

from dataclasses import replace
from typing import Literal

from fastapi import Response

from tailwatch.api import files
from tailwatch.api.access import CHANGES_NOTHING
from tailwatch.api.dependencies import DatabaseDep, SessionDep, guarded_router
from tailwatch.api.routes.models import ModelDep
from tailwatch.errors import InputError
from tailwatch.models import hazard
from tailwatch.portfolio import Portfolio
from tailwatch.reports.scores import scores_report
from tailwatch.reports.sections import Report
from tailwatch.reports.tables import table_file
from tailwatch.store import models, portfolios, queries
from tailwatch.store import series as library
from tailwatch.store.tables import StoredPortfolio

router = guarded_router("/models/{id}/scores", "models")


class ScoreRequest(hazard.ScoreSpec):
    portfolio_id: str


@router.post("", openapi_extra=CHANGES_NOTHING, **files.DOWNLOAD)
def score_portfolio(
    stored: ModelDep,
    body: ScoreRequest,
    session: SessionDep,
    database: DatabaseDep,
    format: Literal["json", "csv", "xlsx"] = "json",
) -> Response:
    """Macro terms take the latest versions of their series in the library."""
    _, scores = _score(stored, body, session, database)
    if format == "json":
        return Response(scores.result().model_dump_json(), media_type=files.MEDIA_TYPES[format])
    return files.download(
        table_file(scores.table(), "Scores", format), f"{stored.name} scores", format
    )


@router.post("/report", openapi_extra=CHANGES_NOTHING)
def report_scores(
    stored: ModelDep, body: ScoreRequest, session: SessionDep, database: DatabaseDep
) -> Report:
    return scores_report(*_score(stored, body, session, database))


def _score(
    stored: ModelDep, body: ScoreRequest, session: SessionDep, database: DatabaseDep
) -> tuple[Portfolio, hazard.Scores]:
    model, workspace = models.load(stored), stored.workspace_id
    if not isinstance(model, hazard.HazardModel):
        raise InputError(f"a {model.kind} model gives no PD for a row; use a hazard model")
    portfolio = portfolios.load(
        database, queries.get(session, StoredPortfolio, workspace, body.portfolio_id)
    )
    needed = dict.fromkeys(name for each in model.spec.variables for name in each.needs())
    latest = [each for name in needed if (each := library.latest(session, workspace, name))]
    newer = [each for each in latest if each not in stored.inputs]
    paths = hazard.paths_from_series(model, {each.name: library.load(each) for each in newer})
    scores = hazard.score(model, portfolio.table, body, paths)
    said = (f'"{each.name}" is taken from version {each.version} in the library.' for each in newer)
    return portfolio, replace(scores, notices=(*said, *scores.notices))
