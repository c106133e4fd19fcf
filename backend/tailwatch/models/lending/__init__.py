"""What another rule for granting would have lent and lost, under a selection model."""

from tailwatch.models.kind import Procedure
from tailwatch.models.lending.books import ChosenBook, chosen_book
from tailwatch.models.lending.efficient import efficient_book
from tailwatch.models.lending.results import EfficientBook, ThresholdSweep
from tailwatch.models.lending.spec import ChosenBookSpec, EfficientBookSpec, ThresholdSweepSpec
from tailwatch.models.lending.sweep import threshold_sweep

PROBIT_PROCEDURES: dict[str, Procedure] = {
    "threshold-sweep": Procedure(ThresholdSweepSpec, ThresholdSweep, threshold_sweep),
    "efficient-book": Procedure(EfficientBookSpec, EfficientBook, efficient_book),
}
SURVIVAL_PROCEDURES = PROBIT_PROCEDURES

__all__ = [
    "PROBIT_PROCEDURES",
    "SURVIVAL_PROCEDURES",
    "ChosenBook",
    "ChosenBookSpec",
    "EfficientBook",
    "EfficientBookSpec",
    "ThresholdSweep",
    "ThresholdSweepSpec",
    "chosen_book",
    "efficient_book",
    "threshold_sweep",
]
