"""An exercise on stored portfolios, as a job; and a stored exercise as the library takes it."""

import time
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, cast

from pydantic import BaseModel
from sqlalchemy.orm import Session

from tailwatch.analysis.exercise.inputs import ExerciseInputs, Tape
from tailwatch.analysis.exercise.spec import ExerciseSpec
from tailwatch.banks import BankFigures
from tailwatch.jobs.context import Context, Save
from tailwatch.jobs.exercise_headline import ExerciseHeadline
from tailwatch.jobs.exercise_origins import origins
from tailwatch.models.factor.spec import FactorModel
from tailwatch.portfolio import AmountUnit, Portfolio
from tailwatch.reports.exercise.view import ExerciseView
from tailwatch.scenarios import Scenario
from tailwatch.store import blobs, exercises, models, portfolios, queries
from tailwatch.store.database import Database
from tailwatch.store.tables import Document, Exercise, ExerciseTable, ExerciseTape

if TYPE_CHECKING:
    from tailwatch.analysis.exercise.run import ExerciseOutput

KIND = "exercise"


class Request(BaseModel):
    id: str


def tape_of(tape: ExerciseTape, portfolio: Portfolio) -> Tape:
    own = tape.portfolio
    return Tape(
        tape.name, portfolio, own.bank or own.name, own.currency, cast(AmountUnit, own.unit)
    )


def inputs_with(stored: Exercise, tapes: Sequence[Tape]) -> ExerciseInputs:
    return ExerciseInputs(
        tapes,
        models.load(stored.model)
        if stored.model
        else FactorModel.model_validate(stored.factor_model),
        [Scenario.model_validate(each) for each in stored.scenario_contents],
        [BankFigures(**each["figures"]) for each in stored.capital],
        ExerciseSpec(**stored.spec),
    )


def load_inputs(database: Database, stored: Exercise) -> ExerciseInputs:
    """`stored` need not be in a session."""
    tapes = [tape_of(each, portfolios.load(database, each.portfolio)) for each in stored.tapes]
    with database() as session:
        return inputs_with(queries.get(session, Exercise, stored.workspace_id, stored.id), tapes)


def view_of(database: Database, stored: Exercise) -> ExerciseView:
    result = exercises.result(database, stored)
    with database() as session:
        inputs = origins(queries.get(session, Exercise, stored.workspace_id, stored.id), result)
    return ExerciseView(
        name=stored.name,
        result=result,
        table=partial(exercises.table, database, stored.id),
        colours=[each["colour"] for each in stored.scenarios],
        inputs=inputs,
        previous=exercises.previous(database, stored),
        generated=stored.generated,
    )


def work_out(context: Context, request: Document) -> tuple[Exercise, "ExerciseOutput"]:
    from tailwatch.analysis.exercise.run import run_exercise  # Only workers need the kernel.

    database, started = context.database, time.perf_counter()
    with database() as session:
        asked = queries.get(session, Exercise, context.workspace_id, Request(**request).id)
    output = run_exercise(
        load_inputs(database, asked),
        threads=context.threads,
        progress=context.progress,
        read_seconds=time.perf_counter() - started,
    )
    return asked, output


def run(context: Context, request: Document) -> Save:
    database = context.database
    asked, output = work_out(context, request)
    said = {
        "notices": [*output.result.notices, *asked.notices],
        "warnings": [*output.result.warnings, *asked.warnings],
    }
    result = output.result.model_copy(update=said)
    blob_ids = {name: blobs.write_table(database, each).id for name, each in output.tables.items()}

    def save(session: Session) -> Document:
        stored = session.get_one(Exercise, asked.id)
        stored.result = result.model_dump(mode="json")
        stored.headline = ExerciseHeadline.of(result).model_dump(mode="json")
        stored.tables = [ExerciseTable(name=name, blob_id=id) for name, id in blob_ids.items()]
        for blob_id in blob_ids.values():
            blobs.adopt(session, blob_id)
        return {"exercise_id": asked.id}

    return save
