"""Default models from loan histories, with an effect for each segment and period."""

from tailwatch.models.hazard.coming_periods import PeriodTerms, paths_from_series, period_terms
from tailwatch.models.hazard.estimation import fit
from tailwatch.models.hazard.holdout import OutOfTime, OutOfTimeSpec, out_of_time
from tailwatch.models.hazard.industry_comparison import industry_effects
from tailwatch.models.hazard.industry_results import IndustryEffects, IndustryEffectsSpec
from tailwatch.models.hazard.loan_terms import LoanTerms
from tailwatch.models.hazard.model import HazardModel
from tailwatch.models.hazard.published import from_published, load_model
from tailwatch.models.hazard.scoring import ScoreResult, Scores, ScoreSpec, score, score_loans
from tailwatch.models.hazard.spec import HazardSpec, PublishedSpec
from tailwatch.models.hazard.variants import VariantComparison, VariantsSpec, compare_variants
from tailwatch.models.kind import FitKind, Procedure

KIND = FitKind(
    HazardSpec,
    HazardModel,
    fit,
    {
        "variants": Procedure(VariantsSpec, VariantComparison, compare_variants),
        "out-of-time": Procedure(OutOfTimeSpec, OutOfTime, out_of_time),
        "industry-effects": Procedure(IndustryEffectsSpec, IndustryEffects, industry_effects),
    },
    data="history",
    takes_scenarios=True,
    gives_losses=True,
)

__all__ = [
    "KIND",
    "HazardModel",
    "HazardSpec",
    "IndustryEffects",
    "IndustryEffectsSpec",
    "LoanTerms",
    "OutOfTime",
    "OutOfTimeSpec",
    "PeriodTerms",
    "PublishedSpec",
    "ScoreResult",
    "ScoreSpec",
    "Scores",
    "VariantComparison",
    "VariantsSpec",
    "compare_variants",
    "fit",
    "from_published",
    "industry_effects",
    "load_model",
    "out_of_time",
    "paths_from_series",
    "period_terms",
    "score",
    "score_loans",
]
