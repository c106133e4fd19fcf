"""A duration model's coefficients and marginal effects."""

from tailwatch.models.duration import DurationModel
from tailwatch.models.duration.curves import TYPICAL_LOANS
from tailwatch.models.duration.spec import COMPETING
from tailwatch.models.hazard.results import Estimate
from tailwatch.reports.sections import Cell, ColumnKind, Section, table


def sections(model: DurationModel) -> list[Section]:
    effects = [_marginal_effects(model)] if model.marginal_effects else []
    return [*effects, *(_coefficients(model, number) for number in range(len(model.exits)))]


def with_error(found: Estimate | None, factor: float = 1.0) -> list[Cell]:
    """Two cells. A column of values ± errors shares its decimals, and terms have any scale."""
    pair = (found.estimate, found.se) if found else (None, None)
    return [None if each is None else factor * each for each in pair]


def _coefficients(model: DurationModel, exit: int) -> Section:
    name, alone = model.spec.exit_names[exit], len(model.exits) == 1
    if model.spec.distribution == "piecewise":
        note = (
            "The hazard is exp(−index), so a positive one means a longer time. Each piece starts "
            "at the time in its brackets, and is set against the first."
        )
    else:
        note = f"On log time: one of 0.1 makes the time to {name} about 10% longer."
    if not exit:
        note += f" Log-likelihood {model.log_likelihood:,.2f}{'' if alone else ', of both exits'}."
    if not model.converged:
        note = f"The fit did not converge: these are only where it stopped. {note}"
    return Section(
        title="Coefficients" if alone else f"Coefficients of {name}",
        note=note,
        wide=alone,
        table=table(
            {"Term": "text", "Estimate": "number", "Standard error": "number", "p": "p"},
            (
                (term.removeprefix(COMPETING), each.estimate, each.se, each.p_value)
                for term in model.names(exit)
                for each in [model.coefficients[term]]
            ),
        ),
    )


def _marginal_effects(model: DurationModel) -> Section:
    spec, effects = model.spec, model.marginal_effects
    columns: list[tuple[str, ColumnKind]] = [("Term", "text"), ("Change", "text")]
    chance = f"Chance of {spec.exit_names[0]} by {spec.written(model.horizon)}, points"
    columns += [(chance, "number"), ("Standard error", "number"), ("p", "p")]
    if any(each.median_time for each in effects.values()):
        median = "Median time" + f", {spec.time_unit}" * bool(spec.time_unit)
        columns += [(median, "number"), ("Its standard error", "number")]
    loans = (
        "the loans" if model.observations <= TYPICAL_LOANS else f"{TYPICAL_LOANS:,} typical loans"
    )
    return Section(
        title="Marginal effects",
        note=f"The mean change over {loans}. For a number it is the slope, "
        "so it holds for small changes. Other terms stand still, even those made from the same "
        "column." + " Effects through the competing exit are included." * (len(model.exits) > 1),
        table=table(
            columns,
            (
                (
                    name,
                    "Per unit" if each.against is None else f"Against {each.against}",
                    *with_error(each.probability, 100),
                    each.probability.p_value,
                    *with_error(each.median_time),
                )[: len(columns)]
                for name, each in effects.items()
            ),
        ),
    )
