"""The four laws' curves, percentiles and fit, beside the estimates that assume less."""

from collections.abc import Sequence

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.theme import Chart, Part
from tailwatch.charts.traces import Along
from tailwatch.formatting import level_label, with_error
from tailwatch.models.duration import DurationModel
from tailwatch.models.duration.cautions import LAW_NAMES
from tailwatch.models.duration.results import LEVELS, DurationLawFit
from tailwatch.models.duration.spec import DISTRIBUTIONS, Distribution
from tailwatch.models.hazard.results import Estimate
from tailwatch.reports.sections import Cell, ColumnKind, ReportTable, Section, table

Laws = dict[Distribution, DurationLawFit]
Curve = tuple[str, Sequence[float], str]
"""A name, its values and its colour."""


def sections(model: DurationModel) -> list[Section]:
    laws = {name: each for name, each in model.comparison.laws.items() if each.converged}
    if not laws:
        return [_fit(model)]
    return [
        _fit(model),
        _incidence(model, laws, "Share that has left, by law"),
        _hazards(model, laws),
        *_percentiles(model, laws),
        _coefficients(model, laws),
    ]


def exits(model: DurationModel) -> Section:
    """The model's own law against the data."""
    law = model.spec.distribution
    return _incidence(model, {law: model.comparison.laws[law]}, "Share that has left")


def _colour(law: Distribution) -> str:
    return theme.colour(DISTRIBUTIONS.index(law))


def _fit(model: DurationModel) -> Section:
    laws = model.comparison.laws
    best = min((each.aic for each in laws.values() if each.converged), default=0.0)
    columns: dict[str, ColumnKind] = {"Law": "text", "Parameters": "count"}
    columns |= dict.fromkeys(("Log-likelihood", "AIC", "AIC above the best", "BIC"), "amount")
    rows: list[list[Cell]] = [
        [LAW_NAMES[name], len(e.coefficients), e.log_likelihood, e.aic, e.aic - best, e.bic]
        if e.converged
        else [f"{LAW_NAMES[name]} (did not converge)", len(e.coefficients), *[None] * 4]
        for name, e in laws.items()
    ]
    return Section(
        title="Fit",
        note="Each law with the same covariates. A lower AIC or BIC is better, and a gap of 10 is "
        "a clear one. Laws that fit alike can still differ widely after the data ends.",
        table=table(columns, rows, [_colour(name) for name in laws]),
    )


def _panels(
    model: DurationModel, times: Sequence[float], curves: Sequence[Sequence[Curve]], unit: str
) -> tuple[Chart, ReportTable]:
    """A panel for each exit. A curve in ink is the data's, and is drawn as dots."""
    along, names = Along.numbers(times), model.spec.exit_names
    time = (model.spec.time_unit or "time").capitalize()

    def trace(name: str, values: Sequence[float], colour: str) -> Part:
        return (along.dots if colour == theme.INK else along.line)(name, values, colour)

    chart = small_multiples(
        [
            (theme.with_unit(name.capitalize(), unit), [trace(*each) for each in own])
            for name, own in zip(names, curves, strict=True)
        ],
        from_zero=True,
    )
    for name, axis in chart.layout.items():
        if name.startswith("xaxis"):
            axis |= {"title": theme.axis(time)["title"], "rangemode": "tozero"}
    chart.layout["height"] = 380
    figures = {
        f"{exit.capitalize()}: {name}": values
        for exit, own in zip(names, curves, strict=True)
        for name, values, _ in own
    }
    columns: list[tuple[str, ColumnKind]] = [(name, "number") for name in (time, *figures)]
    return chart, table(columns, zip(times, *figures.values(), strict=True))


def _percent(values: Sequence[float]) -> list[float]:
    return [100 * each for each in values]


def _incidence(model: DurationModel, laws: Laws, title: str) -> Section:
    steps = model.comparison.nonparametric
    curves: list[list[Curve]] = [
        [
            (steps.method, _percent(seen), theme.INK),
            *((LAW_NAMES[n], _percent(e.incidence[exit]), _colour(n)) for n, e in laws.items()),
        ]
        for exit, seen in enumerate(steps.incidence)
    ]
    note = (
        f"A line is the mean over the loans. The dots ({steps.method}) assume no law, but can "
        "stray if some kinds of loan were followed for longer."
    )
    if len(curves) > 1:
        note += " This is cumulative incidence: a loan that left one way cannot leave the other."
    if steps.widened:
        note += " For the dots, the bounds were widened to a grid."
    if not steps.converged:
        note += " Their iteration was stopped before it had quite settled."
    chart, figures = _panels(model, model.comparison.times, curves, "% of loans")
    return Section(title=title, note=note, chart=chart, table=figures)


def _hazards(model: DurationModel, laws: Laws) -> Section:
    curves: list[list[Curve]] = [
        [(LAW_NAMES[n], _percent(each.hazards[exit]), _colour(n)) for n, each in laws.items()]
        for exit in range(len(model.exits))
    ]
    unit = f"% a {(model.spec.time_unit or 'unit of time').removesuffix('s')}"
    chart, figures = _panels(model, model.comparison.hazard_times, curves, unit)
    note = "The rate at which a loan with the mean covariates leaves, if it has lasted so long."
    return Section(title="Hazards", note=note, chart=chart, table=figures)


def _percentiles(model: DurationModel, laws: Laws) -> list[Section]:
    spec, steps = model.spec, model.comparison.nonparametric
    levels: list[tuple[str, ColumnKind]] = [(level_label(each), "amount") for each in LEVELS]
    colours = [_colour(name) for name in laws]
    until = "either exit" if len(model.exits) > 1 else spec.exit_names[0]
    what = f"{(spec.time_unit or 'time').capitalize()} until {until}."
    return [
        Section(
            title="Percentiles of all the loans",
            note=f"{what} The data ends at {spec.written(model.longest_time)}.",
            wide=False,
            table=table(
                [("Law", "text"), *levels],
                [
                    *((LAW_NAMES[name], *each.percentiles) for name, each in laws.items()),
                    (steps.method, *steps.percentiles),
                ],
                [*colours, theme.INK],
            ),
        ),
        Section(
            title="Percentiles of an average loan",
            note=f"{what} An empty mean is infinite.",
            wide=False,
            table=table(
                [("Law", "text"), *levels, ("Mean", "amount")],
                ((LAW_NAMES[n], *e.average_percentiles, e.average_mean) for n, e in laws.items()),
                colours,
            ),
        ),
    ]


def _coefficients(model: DurationModel, laws: Laws) -> Section:
    found = {LAW_NAMES[name]: each.coefficients for name, each in laws.items()}
    note = (
        f"Of the time to {model.spec.exit_names[0]}, ± the standard error. A positive one means a "
        "longer time; the piecewise law's act on the hazard, the others' on log time."
    )
    if plain := model.comparison.least_squares:
        found = {"Least squares": plain.coefficients, **found}
        note += (
            f" Least squares uses only the {plain.observations:,} loans "
            + ("that ended so, at their intervals' middles" if plain.midpoints else "dated exactly")
            + f" (R² {plain.r_squared:.3f}, σ {plain.sigma:.3f}), which biases it."
        )
    else:
        note += " Too few loans ended for a least-squares fit."
    terms = [*model.exits[0].design.names, "sigma"]
    return Section(
        title="Coefficients, by law",
        note=note,
        table=table(
            [("Term", "text"), *((name, "text") for name in found)],
            ((term, *(_written(each.get(term)) for each in found.values())) for term in terms),
        ),
    )


def _written(found: Estimate | None) -> str | None:
    """As text, since a column of figures shares its decimals, and terms have any scale."""
    if found is None or found.se is None:
        return None
    return " ± ".join(with_error(found.estimate, found.se)).replace("-", "−")
