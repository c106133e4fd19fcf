"""A portfolio's PDs under a hazard model, and the scores of new applicants. Nothing is stored."""

from dataclasses import replace
from typing import Literal

from fastapi import Response

from tailwatch.analysis import applicant_scores
from tailwatch.api import files
from tailwatch.api.access import CHANGES_NOTHING
from tailwatch.api.dependencies import DatabaseDep, SessionDep, guarded_router
from tailwatch.api.routes.models import ModelDep
from tailwatch.errors import InputError
from tailwatch.models import hazard
from tailwatch.portfolio import Portfolio
from tailwatch.reports.applicant_scores import applicants_report
from tailwatch.reports.scores import scores_report
from tailwatch.reports.sections import Report
from tailwatch.reports.tables import table_file
from tailwatch.store import histories, models, portfolios, queries
from tailwatch.store import series as library
from tailwatch.store.tables import StoredHistory, StoredPortfolio

router = guarded_router("/models/{id}/scores", "models")
Format = Literal["json", "csv", "xlsx"]


class ScoreRequest(hazard.ScoreSpec):
    portfolio_id: str


class ApplicantScoreRequest(applicant_scores.ApplicantScoreSpec):
    history_id: str
    """The applicants, uploaded as a history. It needs no outcomes."""


@router.post("", openapi_extra=CHANGES_NOTHING, **files.DOWNLOAD)
def score_portfolio(
    stored: ModelDep,
    body: ScoreRequest,
    session: SessionDep,
    database: DatabaseDep,
    format: Format = "json",
) -> Response:
    """Macro terms take the latest versions of their series in the library."""
    _, scores = _score(stored, body, session, database)
    return _delivered(scores, stored.name, format)


@router.post("/report", openapi_extra=CHANGES_NOTHING)
def report_scores(
    stored: ModelDep, body: ScoreRequest, session: SessionDep, database: DatabaseDep
) -> Report:
    return scores_report(*_score(stored, body, session, database))


@router.post("/applicants", openapi_extra=CHANGES_NOTHING, **files.DOWNLOAD)
def score_applicants(
    stored: ModelDep,
    body: ApplicantScoreRequest,
    session: SessionDep,
    database: DatabaseDep,
    format: Format = "json",
) -> Response:
    """Under a duration or selection model. The files also hold the applicants' own columns."""
    _, scored = _score_applicants(stored, body, session, database)
    return _delivered(scored, stored.name, format)


@router.post("/applicants/report", openapi_extra=CHANGES_NOTHING)
def report_applicant_scores(
    stored: ModelDep, body: ApplicantScoreRequest, session: SessionDep, database: DatabaseDep
) -> Report:
    return applicants_report(*_score_applicants(stored, body, session, database))


def _delivered(
    scores: hazard.Scores | applicant_scores.ScoredApplicants, name: str, format: Format
) -> Response:
    if format == "json":
        return Response(scores.result().model_dump_json(), media_type=files.MEDIA_TYPES[format])
    return files.download(table_file(scores.table(), "Scores", format), f"{name} scores", format)


def _score_applicants(
    stored: ModelDep, body: ApplicantScoreRequest, session: SessionDep, database: DatabaseDep
) -> tuple[applicant_scores.ApplicantModel, applicant_scores.ScoredApplicants]:
    model = models.load(stored)
    if not isinstance(model, applicant_scores.ApplicantModel):
        raise InputError(
            f"a {model.kind} model scores no applicants; use a duration or a selection model"
        )
    history = queries.get(session, StoredHistory, stored.workspace_id, body.history_id)
    data = histories.load(database, history, {})
    return model, applicant_scores.score_applicants(model, data, body)


def _score(
    stored: ModelDep, body: ScoreRequest, session: SessionDep, database: DatabaseDep
) -> tuple[Portfolio, hazard.Scores]:
    model, workspace = models.load(stored), stored.workspace_id
    if not isinstance(model, hazard.HazardModel):
        advice = "; this one scores a history of applicants, at scores/applicants"
        raise InputError(
            f"a {model.kind} model gives no PD for a portfolio's row; use a hazard model"
            + advice * isinstance(model, applicant_scores.ApplicantModel)
        )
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
