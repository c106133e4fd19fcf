"""The pages that say why: contributions, concentration, and Basel's formula."""

from tailwatch.reports.exercise.why_basel import basel_report
from tailwatch.reports.exercise.why_concentration import concentration_report
from tailwatch.reports.exercise.why_contributions import contributions_report

__all__ = ["basel_report", "concentration_report", "contributions_report"]
