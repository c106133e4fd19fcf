"""The vector autoregression: each variable on the lags of all."""

from tailwatch.models.kind import FitKind
from tailwatch.models.var.estimation import fit
from tailwatch.models.var.forecasts import Forecast, forecast
from tailwatch.models.var.impulses import ImpulseResponses, ImpulseSpec, impulse_responses
from tailwatch.models.var.model import VarModel
from tailwatch.models.var.spec import VarSpec

KIND = FitKind(VarSpec, VarModel, fit, takes_scenarios=True)

__all__ = [
    "KIND",
    "Forecast",
    "ImpulseResponses",
    "ImpulseSpec",
    "VarModel",
    "VarSpec",
    "fit",
    "forecast",
    "impulse_responses",
]
