"""The page of a fitted rule."""

from functools import partial

from tailwatch.analysis.results import Figure
from tailwatch.errors import InputError
from tailwatch.models.policy_rate import PolicyRateModel, PolicyRatePathsSpec, simulate_paths
from tailwatch.models.policy_rate.cautions import cell_names
from tailwatch.models.policy_rate.effects import PolicyRateEffect
from tailwatch.models.policy_rate.scores import OUTCOMES
from tailwatch.reports.models.policy_rate import accuracy
from tailwatch.reports.models.policy_rate.chances import chances
from tailwatch.reports.models.policy_rate.frictionless import frictionless
from tailwatch.reports.sections import KeyFigure, Parts, Section, table


def page(model: PolicyRateModel) -> tuple[list[KeyFigure], Parts]:
    periods, later = model.in_sample.periods, model.out_of_sample
    key_figures = [
        _next_decision(model),
        KeyFigure(
            label="Decisions fitted",
            value=f"{model.observations:,}",
            note=f"{periods[0]} to {periods[-1]}, {model.in_sample.moves:,} moves",
        ),
        accuracy.hits("Hits in sample", model.in_sample),
    ]
    if later:
        key_figures += [
            accuracy.hits("Hits out of sample", later),
            accuracy.brier("Brier score out of sample", later),
        ]
    parts = {"Decisions": decisions, "Against naive rules": against_naive, "Estimates": estimates}
    return key_figures, {name: partial(part, model) for name, part in parts.items()}


def _next_decision(model: PolicyRateModel) -> KeyFigure:
    try:  # All draws are alike before the first decision, so its probabilities are exact.
        paths = simulate_paths(model, PolicyRatePathsSpec(horizon=1, draws=100))
    except InputError as error:
        return KeyFigure(label="Next decision", value="Unknown", note=str(error))
    odds = dict(zip(OUTCOMES, (paths.cut[0], paths.hold[0], paths.rise[0]), strict=True))
    likeliest = max(odds, key=lambda name: odds[name])
    others = ", ".join(f"{name} {each:.0%}" for name, each in odds.items() if name != likeliest)
    assumed = f"; assumes values of {', '.join(paths.overdue)}" if paths.overdue else ""
    return KeyFigure(
        label=f"Next decision, {paths.periods[0]}",
        value=f"{likeliest.capitalize()} {odds[likeliest]:.0%}",
        note=others.capitalize() + assumed,
    )


def decisions(model: PolicyRateModel) -> list[Section]:
    note = "In sample, from what was known as each period began. Triangles mark the moves made."
    title = "Probabilities of a cut, a hold and a rise"
    return [chances(title, note, model.frequency, model.in_sample), frictionless(model)]


def against_naive(model: PolicyRateModel) -> list[Section]:
    later = model.out_of_sample
    return [
        *(accuracy.score_sections("out of sample", later) if later else []),
        *accuracy.score_sections("in sample", model.in_sample),
    ]


def estimates(model: PolicyRateModel) -> list[Section]:
    spec = model.spec
    meaning = "less the last rate" if spec.form == "change" else "itself"
    coefficients = Section(
        title="Coefficients",
        note=f"They give the frictionless rate {meaning}, and sigma is its error's deviation. "
        f"Log-likelihood {model.log_likelihood:,.2f}.",
        wide=False,
        table=table(
            {"Term": "text", "Estimate": "number", "Standard error": "number", "p": "p"},
            (
                (name, each.estimate, each.se, each.p_value)
                for name in (*model.design.names, "sigma")
                for each in [model.coefficients[name]]
            ),
        ),
    )
    cells = Section(
        title="Cells",
        note="Only the cell of each change is fitted. A cell includes its lower edge.",
        wide=False,
        table=table(
            {"Change": "text", "Counts as": "text", "Decisions": "count", "Mean change": "amount"},
            (
                (
                    name,
                    OUTCOMES[(at >= spec.hold_cell) + (at > spec.hold_cell)].capitalize(),
                    len(moves),
                    float(moves.mean()) if len(moves) else None,
                )
                for at, (name, moves) in enumerate(
                    zip(cell_names(spec), model.moves_by_cell(), strict=True)
                )
            ),
        ),
    )
    return [
        coefficients,
        cells,
        *_effects(model, "Marginal effects at the means", model.effects_at_means),
        *_effects(model, "Marginal effects, averaged over the periods", model.average_effects),
        *_timing(model),
    ]


def _effects(
    model: PolicyRateModel, title: str, effects: dict[str, PolicyRateEffect]
) -> list[Section]:
    rows: list[tuple[str | Figure, ...]] = [
        (name, *(Figure(value=100 * each.estimate, se=100 * each.se) for _, each in effects[name]))
        for name in model.design.names
        if name in effects
    ]
    section = Section(
        title=title,
        note="The slope of each probability, in percentage points per unit of the term, with its "
        "standard error. It holds for small changes only.",
        table=table(
            [("Term", "text"), *((each.capitalize(), "difference") for each in OUTCOMES)], rows
        ),
    )
    return [section] if rows else []


def _timing(model: PolicyRateModel) -> list[Section]:
    noun = model.frequency.noun
    rows = [
        (
            each.name,
            each.source_name,
            model.regressors[each.name].recent.frequency.capitalize(),
            f"The value dated in the same {noun}, taken as already lagged"
            if each.delay_days is None
            else f"The latest published before the {noun} began, with a delay of "
            f"{each.delay_days} days",
        )
        for each in model.spec.regressors
    ]
    headers = ("Regressor", "Series", "Frequency", "A decision uses")
    section = Section(
        title="What was known when", table=table([(each, "text") for each in headers], rows)
    )
    return [section] if rows else []
