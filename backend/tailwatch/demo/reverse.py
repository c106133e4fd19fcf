"""The demo's reverse stress test."""

from tailwatch.analysis.exercise.reverse.results import ReverseSpec
from tailwatch.jobs import reverse
from tailwatch.jobs.context import Context
from tailwatch.jobs.exercise_headline import ExerciseHeadline
from tailwatch.jobs.runner import run_job
from tailwatch.store.tables import Exercise

LOSS = 900


def install_reverse_stress(context: Context, exercise_id: str) -> None:
    """What would cost a finished exercise's weakest bank about as much as the demo's slump."""
    with context.database.begin() as session:
        exercise = session.get_one(Exercise, exercise_id)
        bank = ExerciseHeadline.model_validate(exercise.headline).banks[0]
        job = reverse.submit(session, exercise, ReverseSpec(bank=bank, amount=LOSS))
    run_job(context.database, job.id)
