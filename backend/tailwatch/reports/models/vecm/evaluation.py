"""The reports of a VECM's forecasts, their evaluation, and the search for lags."""

from collections.abc import Callable
from typing import Any

from tailwatch.reports.models.vecm.evaluation_lags import lags_report
from tailwatch.reports.models.vecm.evaluation_scores import evaluation_report
from tailwatch.reports.models.vecm.forecast import forecast_report
from tailwatch.reports.sections import Report

CHECKS: dict[str, Callable[[Any, Any], Report]] = {
    "forecast": forecast_report,
    "evaluation": evaluation_report,
    "lags": lags_report,
}
