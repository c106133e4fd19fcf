"""TO BE WRITTEN."""

from tailwatch.reports.models.pages import Pages

PAGES = Pages(lambda _: ([], {}), [])
