"""A VECM's forecasts, how good they were out of sample, and the lags that did best."""

from tailwatch.models.kind import Procedure
from tailwatch.models.vecm.evaluation.evaluating import VecmEvaluation, evaluate
from tailwatch.models.vecm.evaluation.forecasting import VecmForecast, forecast
from tailwatch.models.vecm.evaluation.lag_search import VecmLagSearch, search_lags
from tailwatch.models.vecm.evaluation.options import (
    VecmEvaluationOptions,
    VecmForecastOptions,
    VecmLagOptions,
)

PROCEDURES: dict[str, Procedure] = {
    "forecast": Procedure(VecmForecastOptions, VecmForecast, forecast),
    "evaluation": Procedure(VecmEvaluationOptions, VecmEvaluation, evaluate),
    "lags": Procedure(VecmLagOptions, VecmLagSearch, search_lags),
}
