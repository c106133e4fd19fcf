"""Fitting a model, and checking it with further fits, as jobs."""

from pydantic import BaseModel
from sqlalchemy.orm import Session

from tailwatch.errors import InputError
from tailwatch.jobs import lanes, lifecycle
from tailwatch.jobs.context import Context, Save
from tailwatch.models.fitting import FitSpec, FittedModel, fit_kind
from tailwatch.spec import Spec, parse
from tailwatch.store import models, queries
from tailwatch.store.tables import (
    Document,
    Lane,
    ModelCheck,
    StoredHistory,
    StoredModel,
    new_id,
    now,
)

FIT_KIND, CHECK_KIND = "fit", "model-check"


class _Request(BaseModel):
    id: str


def submit_fit(
    session: Session,
    workspace_id: str,
    name: str,
    spec: FitSpec,
    history: StoredHistory | None = None,
) -> StoredModel:
    if (fit_kind(spec.kind).data == "history") != (history is not None):
        raise InputError(f"a {spec.kind} model {'takes no' if history else 'needs a'} history_id")
    queries.lock_workspace(session, workspace_id)  # No input may be deleted meanwhile.
    lane = lanes.for_fit(history.summary["rows"] if history else 0)
    stored = _new_model(session, workspace_id, name, spec.kind, spec, lane)
    stored.inputs, stored.history = models.find_inputs(session, workspace_id, spec), history
    stored.generated = any(each.generated for each in stored.inputs) or bool(
        history and history.generated
    )
    session.flush()
    return stored


def add_fitted(session: Session, workspace_id: str, name: str, model: FittedModel) -> StoredModel:
    """One that was fitted elsewhere. Its job has nothing to do."""
    stored = _new_model(session, workspace_id, name, model.kind, model.spec)
    stored.job.status, stored.job.progress, stored.job.finished_at = "succeeded", 1.0, now()
    models.keep(stored, model)
    session.flush()
    return stored


def _new_model(
    session: Session, workspace_id: str, name: str, kind: str, spec: Spec, lane: Lane = "short"
) -> StoredModel:
    model_id = new_id()
    stored = StoredModel(
        id=model_id,
        workspace_id=workspace_id,
        name=name,
        kind=kind,
        generated=False,
        spec=spec.model_dump(mode="json"),
        job=lifecycle.submit(session, workspace_id, FIT_KIND, _Request(id=model_id), lane),
    )
    session.add(stored)
    return stored


def fit(context: Context, request: Document) -> Save:
    model_id = _Request(**request).id
    with context.database() as session:
        stored = queries.get(session, StoredModel, context.workspace_id, model_id)
        spec, data = models.spec_and_data(context.database, stored)
    model = fit_kind(stored.kind).fit(spec, data, context.progress)

    def save(session: Session) -> Document:
        models.keep(session.get_one(StoredModel, model_id), model)
        return {"model_id": model_id}

    return save


def submit_check(session: Session, model: StoredModel, name: str, options: Document) -> ModelCheck:
    parsed, check_id = parse(fit_kind(model.kind).procedure(name).options, options), new_id()
    models.load(model)
    models.refuse_imported(model)  # Both refuse now what the job could only fail on.
    check = ModelCheck(
        id=check_id,
        workspace_id=model.workspace_id,
        model_id=model.id,
        procedure=name,
        options=parsed.model_dump(mode="json"),
        job=lifecycle.submit(session, model.workspace_id, CHECK_KIND, _Request(id=check_id)),
    )
    session.add(check)
    session.flush()
    return check


def check(context: Context, request: Document) -> Save:
    check_id = _Request(**request).id
    with context.database() as session:
        asked = queries.get(session, ModelCheck, context.workspace_id, check_id)
        model = session.get_one(StoredModel, asked.model_id)
        spec, data = models.spec_and_data(context.database, model)
    procedure = fit_kind(model.kind).procedure(asked.procedure)
    options = parse(procedure.options, asked.options)
    result = procedure.run(spec, data, options, progress=context.progress)

    def save(session: Session) -> Document:
        session.get_one(ModelCheck, check_id).result = result.model_dump(mode="json")
        return {"check_id": check_id}

    return save
