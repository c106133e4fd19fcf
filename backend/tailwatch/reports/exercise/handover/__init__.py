"""What a committee is handed: one HTML file that prints to A4, and a workbook."""

from tailwatch.reports.exercise.handover.page import committee_html
from tailwatch.reports.exercise.handover.workbook import exercise_workbook

__all__ = ["committee_html", "exercise_workbook"]
