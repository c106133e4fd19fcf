"""Pages on a lender's policy. Both selection models have the same ones."""

from collections.abc import Callable
from typing import Any

from tailwatch.reports.models.lending import efficient, sweep
from tailwatch.reports.sections import Report

PROBIT_CHECKS: dict[str, Callable[[Any, Any], Report]] = {
    "threshold-sweep": sweep.report,
    "efficient-book": efficient.report,
}
SURVIVAL_CHECKS = PROBIT_CHECKS
