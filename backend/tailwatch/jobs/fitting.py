"""Fitting a model, and checking it with further fits, as jobs."""

from pydantic import BaseModel
from sqlalchemy.orm import Session

from tailwatch.errors import InputError
from tailwatch.jobs import admission, costs, lifecycle
from tailwatch.jobs.context import Context, Save
from tailwatch.models.fitting import FitSpec, FittedModel, fit_kind
from tailwatch.spec import Spec, parse
from tailwatch.store import models, queries
from tailwatch.store.tables import Document, ModelCheck, StoredHistory, StoredModel, new_id, now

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
    stored = _new_model(session, workspace_id, name, spec.kind, spec, costs.of_fit(history))
    stored.inputs, stored.history = models.find_inputs(session, workspace_id, spec), history
    stored.generated = any(each.generated for each in stored.inputs) or bool(
        history and history.generated
    )
    session.flush()
    return stored


def add_fitted(session: Session, workspace_id: str, name: str, model: FittedModel) -> StoredModel:
    """One that was fitted elsewhere. Its job has nothing to do."""
    stored = _new_model(session, workspace_id, name, model.kind, model.spec, None)
    stored.job.status, stored.job.progress, stored.job.finished_at = "succeeded", 1.0, now()
    models.keep(stored, model)
    session.flush()
    return stored


def _new_model(
    session: Session, workspace_id: str, name: str, kind: str, spec: Spec, cost: costs.Cost | None
) -> StoredModel:
    request = _Request(id=new_id())
    if cost:
        job = admission.admit(session, workspace_id, FIT_KIND, request, cost)
    else:
        job = lifecycle.submit(session, workspace_id, FIT_KIND, request)
    stored = StoredModel(
        id=request.id,
        workspace_id=workspace_id,
        name=name,
        kind=kind,
        generated=False,
        spec=spec.model_dump(mode="json"),
        job=job,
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
    cost = costs.of_fit(model.history).open_ended()
    check = ModelCheck(
        id=check_id,
        workspace_id=model.workspace_id,
        model_id=model.id,
        procedure=name,
        options=parsed.model_dump(mode="json"),
        job=admission.admit(session, model.workspace_id, CHECK_KIND, _Request(id=check_id), cost),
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
