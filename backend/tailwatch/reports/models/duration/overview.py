"""A duration model's headline figures."""

from tailwatch.formatting import exact
from tailwatch.models.duration import DurationModel
from tailwatch.models.duration.cautions import LAW_NAMES
from tailwatch.models.duration.results import LEVELS
from tailwatch.reports.sections import KeyFigure


def key_figures(model: DurationModel) -> list[KeyFigure]:
    spec, laws = model.spec, model.comparison.laws
    median = laws[spec.distribution].percentiles[LEVELS.index(0.5)] or 0.0
    running = model.observations - sum(each.count for each in model.exits)
    aics = {name: each.aic for name, each in laws.items() if each.converged}
    best = min(aics, key=lambda name: aics[name], default=None)
    verdict = (
        "Did not converge"
        if not model.converged or not best
        else f"The best of {len(aics)} by AIC"
        if best == spec.distribution
        else f"{LAW_NAMES[best]} has a lower AIC"
    )
    seen = median <= model.longest_time
    return [
        KeyFigure(
            label="Median time" + " to either exit" * (len(model.exits) > 1),
            value=f"{'' if seen else 'Over '}{exact(min(median, model.longest_time), 3)} "
            f"{spec.time_unit or ''}".strip(),
            note="Of all the loans" if seen else "The data ends before half have left",
        ),
        KeyFigure(
            label="Loans", value=f"{model.observations:,}", note=f"{running:,} still running"
        ),
        *(
            KeyFigure(
                label=f"{name.capitalize()}s",
                value=f"{each.count:,}",
                note=", ".join(f"{count:,} {kind}" for kind, count in kinds.items() if count),
            )
            for name, each in zip(spec.exit_names, model.exits, strict=True)
            for kinds in [
                {
                    "exact": each.exact,
                    "left-censored": each.left_censored,
                    "in an interval": each.interval_censored,
                }
            ]
        ),
        KeyFigure(label="Law", value=LAW_NAMES[spec.distribution], note=verdict),
    ]
