"""TO BE WRITTEN."""

from tailwatch.reports.exercise.view import ExerciseView


def committee_html(view: ExerciseView) -> bytes:
    raise NotImplementedError


def exercise_workbook(view: ExerciseView) -> bytes:
    raise NotImplementedError
