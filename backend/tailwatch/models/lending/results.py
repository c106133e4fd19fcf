"""What a judgement of lending policy finds. Amounts are in the unit of the sizes."""

from typing import Literal

from tailwatch.models.hazard.industry_results import Simulated
from tailwatch.models.lending.spec import EfficientBookSpec, ThresholdSweepSpec
from tailwatch.models.selection import SelectionProbitSpec, SelectionSurvivalSpec
from tailwatch.models.timeseries.results import Caution
from tailwatch.record import Record


class Estimated(Record):
    value: float
    """At the model's estimates."""
    se: float | None
    """The standard error that the fit leaves. Empty if it did not converge."""


class LendingSizes(Record):
    imputed: int
    """How many rejected applicants were given `imputed_size`."""
    imputed_size: float | None


class LendingTail(Record):
    level: float
    var: Simulated
    es: Simulated


class LendingCurves(Record):
    edges: list[float]
    probabilities: list[float]
    """Of a loss between each two edges."""
    losses: list[float]
    exceedance: list[float]
    """The probability of at least each of `losses`."""


class LendingBook(Record):
    cutoff: float | None
    """The highest PD granted. Empty for the actual book."""
    loans: int
    lending: float
    rejected_loans: int
    """Those to applicants whom the lender rejected."""
    imputed_lending: float
    expected_loss: Estimated
    loss_rate: Estimated
    """Expected loss over lending."""
    mean_loss: float
    """Of the draws' law, exactly. Estimation risk sets it apart from the expected loss."""
    tails: list[LendingTail]


class LendingGain(Record):
    actual: float
    efficient: float
    """The two expected losses."""
    gain: Estimated
    """The first less the second."""
    share: Estimated
    """The gain over the actual book's expected loss."""


class LendingResult(Record):
    format_version: Literal[1] = 1
    spec: SelectionProbitSpec | SelectionSurvivalSpec
    converged: bool
    rho: float
    horizon: float | None
    """For survival, that of the PDs and losses."""
    applicants: int
    sizes: LendingSizes
    draws: int
    actual: LendingBook
    efficient: LendingBook
    gain: LendingGain
    notices: tuple[str, ...]
    warnings: tuple[Caution, ...]


class ThresholdSweep(LendingResult):
    options: ThresholdSweepSpec
    books: list[LendingBook]
    """One for each cut-off that grants anyone."""


class SwapGroup(Record):
    """The means are plain ones over applicants, and empty if there are none."""

    applicants: int
    volume: float
    mean_pd: float | None
    """Not conditional on the lender's decision."""
    mean_pd_given_decision: float | None
    median_time: float | None
    """For survival: the median of the predicted median times."""
    defaults: int | None
    """Those seen, at any time. Empty for the rejected."""
    covariates: dict[str, float | None]
    """The mean of each term; for a category's level, its share."""


class Swaps(Record):
    kept: SwapGroup
    dropped: SwapGroup
    added: SwapGroup
    left_out: SwapGroup
    """Rejected by both."""


class SeenOutcomes(Record):
    """Of granted loans that the rule was not fitted to."""

    loans: int
    volume: float
    defaults: int
    """For survival, within the horizon."""
    default_rate: float | None
    """For survival it is Kaplan and Meier's. Empty if no loan was followed for long enough."""
    default_rate_se: float | None
    predicted_rate: float | None
    """The mean PD given granting, by the fit to the other half."""


class HeldOutJudgement(Record):
    """The halves are added up."""

    gain: LendingGain
    """Chosen by the fit to one half, among the other half, and judged by that half's own fit."""
    rhos: list[float]
    kept: SeenOutcomes
    dropped: SeenOutcomes


class GainAtRho(Record):
    rho: float
    gain: LendingGain
    """Of the same two books, judged by a fit with ρ held."""


class EfficientBook(LendingResult):
    options: EfficientBookSpec
    curves: dict[Literal["actual", "efficient"], LendingCurves]
    tail_gains: list[LendingTail]
    """The actual book's figures less the efficient one's."""
    swaps: Swaps
    held_out: HeldOutJudgement | None
    other_rhos: list[GainAtRho]
