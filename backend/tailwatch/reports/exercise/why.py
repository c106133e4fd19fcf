"""TO BE WRITTEN."""

from tailwatch.reports.exercise.view import ExerciseView
from tailwatch.reports.sections import Report


def contributions_report(view: ExerciseView, scenario: str | None, bank: str | None) -> Report:
    return Report(sections=[])


def concentration_report(view: ExerciseView, scenario: str | None, bank: str | None) -> Report:
    return Report(sections=[])


def basel_report(view: ExerciseView, bank: str | None) -> Report:
    return Report(sections=[])
