"""What the reader of a duration model must be warned of."""

from collections.abc import Sequence

from tailwatch.formatting import exact
from tailwatch.models.duration.results import DurationComparison, DurationExit
from tailwatch.models.duration.spec import DurationSpec
from tailwatch.models.formulas import Design
from tailwatch.models.formulas.columns import Rows
from tailwatch.models.timeseries.results import Caution

LAW_NAMES = {
    "lognormal": "Lognormal",
    "loglogistic": "Log-logistic",
    "weibull": "Weibull",
    "piecewise": "Piecewise constant",
}
NOT_CONVERGED = Caution(
    code="not_converged",
    message="The fit did not converge, so its figures are only where it stopped and must not be "
    "relied on. Try fewer terms or another law.",
)
EXITS_A_TERM, CLEARLY_BETTER = 10, 10.0


def few_exits(spec: DurationSpec, exits: Sequence[DurationExit]) -> list[Caution]:
    return [
        Caution(
            code="few_exits",
            subject=name,
            message=f"The law of {name} has {len(each.design.names)} terms and rests on "
            f"{each.count:,} loans, under {EXITS_A_TERM} a term. Its standard errors are rough.",
        )
        for name, each in zip(spec.exit_names, exits, strict=True)
        if each.count < EXITS_A_TERM * len(each.design.names)
    ]


def no_end_dates(spec: DurationSpec) -> list[Caution]:
    message = (
        "With no end dates, a loan counts as at risk until the data ends. If loans were repaid "
        "earlier, the hazard of default is too low."
    )
    return (
        [Caution(code="no_end_dates", message=message)] if spec.dates and not spec.dates.end else []
    )


def better_law(spec: DurationSpec, comparison: DurationComparison) -> list[Caution]:
    aics = {name: each.aic for name, each in comparison.laws.items() if each.converged}
    if spec.distribution not in aics:
        return []
    best = min(aics, key=lambda name: aics[name])
    if (gain := aics[spec.distribution] - aics[best]) < CLEARLY_BETTER:
        return []
    message = f"Another law fits clearly better: {LAW_NAMES[best]}, whose AIC is {gain:,.0f} lower."
    return [Caution(code="better_law", subject=best, message=message)]


def late_horizon(spec: DurationSpec, horizon: float, longest: float) -> list[Caution]:
    message = (
        f"The horizon lies beyond {spec.written(longest)}, where the data ends, so the "
        "probabilities rest on the law's shape alone."
    )
    return [Caution(code="beyond_data", message=message)] if horizon > longest else []


def outside_the_data(designs: Sequence[Design], rows: Rows) -> list[Caution]:
    found = {}
    for design in designs:
        for name, factor in design.factors.items():
            if not (seen := factor.seen):
                continue
            values = design.evaluator(rows).values(factor.node)
            if count := int(((values < seen.lowest) | (values > seen.highest)).sum()):
                message = (
                    f"{name} lies outside the range fitted, {exact(seen.lowest, 4)} to "
                    f"{exact(seen.highest, 4)}, in {count:,} of {len(rows):,} rows."
                )
                found[name] = Caution(code="outside_range", subject=name, message=message)
    return list(found.values())
