"""TO BE WRITTEN."""

from collections.abc import Callable
from typing import Any

from tailwatch.reports.sections import Report

PROBIT_CHECKS: dict[str, Callable[[Any, Any], Report]] = {}
SURVIVAL_CHECKS: dict[str, Callable[[Any, Any], Report]] = {}
