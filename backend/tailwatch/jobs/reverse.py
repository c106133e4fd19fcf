"""A reverse stress test on a stored exercise. Its job holds the question and the answer."""

from collections.abc import Sequence
from dataclasses import replace

from pydantic import BaseModel
from sqlalchemy import select
from sqlalchemy.orm import Session, defer

from tailwatch.analysis.exercise.reverse.results import ReverseSpec
from tailwatch.analysis.exercise.reverse.target import bank_named
from tailwatch.analysis.exercise.spec import ExerciseSpec
from tailwatch.jobs import admission, costs
from tailwatch.jobs.context import Context, Save
from tailwatch.jobs.exercise import load_inputs
from tailwatch.jobs.exercise_headline import ExerciseHeadline
from tailwatch.store import exercises, queries
from tailwatch.store.tables import Document, Exercise, Job

KIND = "reverse-stress"


class Request(BaseModel):
    exercise_id: str
    spec: ReverseSpec


def submit(session: Session, exercise: Exercise, spec: ReverseSpec) -> Job:
    exercises.require_result(exercise)
    banks = ExerciseHeadline.model_validate(exercise.headline).banks
    bank_named(banks, spec.bank)
    asked, rows = ExerciseSpec(**exercise.spec), sum(e.summary["rows"] for e in exercise.portfolios)
    cost = costs.of_draws(asked, rows, len(banks), periods=asked.horizon or 1).open_ended()
    request = Request(exercise_id=exercise.id, spec=spec)
    return admission.admit(session, exercise.workspace_id, KIND, request, cost)


def of_exercise(session: Session, exercise: Exercise) -> Sequence[Job]:
    """Newest first."""
    query = select(Job).filter_by(workspace_id=exercise.workspace_id, kind=KIND)
    query = query.where(Job.request["exercise_id"].as_string() == exercise.id)
    return session.scalars(query.options(defer(Job.output)).order_by(Job.created_at.desc())).all()


def run(context: Context, request: Document) -> Save:
    # Only workers need the kernel.
    from tailwatch.analysis.exercise.reverse.run import reverse_stress

    asked, database = Request(**request), context.database
    with database() as session:
        stored = queries.get(session, Exercise, context.workspace_id, asked.exercise_id)
    # The spec as it was run has the start and the horizon settled.
    inputs = replace(load_inputs(database, stored), spec=exercises.result(database, stored).spec)
    result = reverse_stress(inputs, asked.spec, threads=context.threads, progress=context.progress)
    document = result.model_dump(mode="json")
    document["warnings"] += stored.warnings
    return lambda _: document
