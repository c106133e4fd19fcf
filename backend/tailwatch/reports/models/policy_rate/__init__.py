"""The pages of a fitted policy rule."""

from tailwatch.reports.models.pages import Pages
from tailwatch.reports.models.policy_rate.accuracy import evaluation_report
from tailwatch.reports.models.policy_rate.page import page
from tailwatch.reports.models.policy_rate.paths import paths_report

PAGES = Pages(page, ["Estimates", "Against naive rules"], {"out-of-sample": evaluation_report})

__all__ = ["PAGES", "paths_report"]
