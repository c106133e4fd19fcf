"""Each sector's default or loss rate, on the logit scale, explained by the economy."""

from tailwatch.models.kind import FitKind, Procedure
from tailwatch.models.sector_macro.backtesting import Backtest, BacktestSpec, backtest
from tailwatch.models.sector_macro.estimation import fit
from tailwatch.models.sector_macro.model import SectorMacroModel
from tailwatch.models.sector_macro.selection import SearchResult, SearchSpec, search
from tailwatch.models.sector_macro.spec import SectorMacroSpec

KIND = FitKind(
    SectorMacroSpec,
    SectorMacroModel,
    fit,
    {
        "search": Procedure(SearchSpec, SearchResult, search),
        "backtest": Procedure(BacktestSpec, Backtest, backtest),
    },
    takes_scenarios=True,
    gives_losses=True,
)

__all__ = [
    "KIND",
    "Backtest",
    "BacktestSpec",
    "SearchResult",
    "SearchSpec",
    "SectorMacroModel",
    "SectorMacroSpec",
    "backtest",
    "fit",
    "search",
]
