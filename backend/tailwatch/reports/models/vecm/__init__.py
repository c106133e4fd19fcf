"""TO BE WRITTEN."""

from tailwatch.reports.models.pages import Pages
from tailwatch.reports.models.vecm import evaluation

PAGES = Pages(lambda _: ([], {}), [], evaluation.CHECKS)
