"""Credit loss distributions and stress tests for bank supervisors.

The names in `__all__` are the public Python interface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tailwatch.version import __version__

if TYPE_CHECKING:
    from tailwatch.analysis.results import SimulationResult
    from tailwatch.analysis.simulation import simulate
    from tailwatch.analysis.stress.results import StressResult
    from tailwatch.analysis.stress.run import stress_test
    from tailwatch.errors import InputError
    from tailwatch.fitting import fit
    from tailwatch.models.factor.spec import FactorModel
    from tailwatch.models.registry import read_model
    from tailwatch.portfolio import Portfolio
    from tailwatch.reading import read_portfolio, read_scenario, read_series

__all__ = [
    "FactorModel",
    "InputError",
    "Portfolio",
    "SimulationResult",
    "StressResult",
    "__version__",
    "fit",
    "read_model",
    "read_portfolio",
    "read_scenario",
    "read_series",
    "simulate",
    "stress_test",
]

# Imported on first use, so that `tailwatch --help` does not wait for the numerical stack.
_HOMES = {
    "FactorModel": "models.factor.spec",
    "InputError": "errors",
    "Portfolio": "portfolio",
    "SimulationResult": "analysis.results",
    "StressResult": "analysis.stress.results",
    "fit": "fitting",
    "read_model": "models.registry",
    "read_portfolio": "reading",
    "read_scenario": "reading",
    "read_series": "reading",
    "simulate": "analysis.simulation",
    "stress_test": "analysis.stress.run",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tailwatch' has no attribute '{name}'")
    return getattr(import_module(f"tailwatch.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
