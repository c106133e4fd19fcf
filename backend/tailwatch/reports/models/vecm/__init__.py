"""The page of a fitted VECM, and of its further fits."""

from tailwatch.reports.models.pages import Pages
from tailwatch.reports.models.vecm import checks, evaluation, page

PAGES = Pages(page.page, page.ESTIMATES, checks.CHECKS | evaluation.CHECKS)
