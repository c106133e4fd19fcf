"""TO BE WRITTEN."""

from tailwatch.reports.models.pages import Pages

PROBIT_PAGES = Pages(lambda _: ([], {}), [])
SURVIVAL_PAGES = Pages(lambda _: ([], {}), [])
