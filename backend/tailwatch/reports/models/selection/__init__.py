"""TO BE WRITTEN."""

from tailwatch.reports.models.lending import PROBIT_CHECKS, SURVIVAL_CHECKS
from tailwatch.reports.models.pages import Pages

PROBIT_PAGES = Pages(lambda _: ([], {"Estimates": list}), [], PROBIT_CHECKS)
SURVIVAL_PAGES = Pages(lambda _: ([], {"Estimates": list}), [], SURVIVAL_CHECKS)
