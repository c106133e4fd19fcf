"""TO BE WRITTEN."""

from tailwatch.reports.exercise.view import ExerciseView
from tailwatch.reports.sections import Report


def overview_report(view: ExerciseView) -> Report:
    return Report(sections=[])


def bank_report(view: ExerciseView, bank: str) -> Report:
    return Report(sections=[])
