"""What industry effects add to the tail, and how three models' percentiles met the outcomes."""

from statistics import fmean

from tailwatch.analysis.results import Figure
from tailwatch.charts import theme
from tailwatch.charts.hazard import over_periods
from tailwatch.charts.traces import Along
from tailwatch.formatting import exact, level_label, with_error
from tailwatch.models.hazard import IndustryEffects
from tailwatch.models.hazard.industry_results import Distribution, Measure, Simulated
from tailwatch.models.hazard.three_models import MODEL_NAMES
from tailwatch.reports.models import hazard_common as shared
from tailwatch.reports.sections import ColumnKind, KeyFigure, Report, Section, table

UNITS = {"Loss": "% of exposure", "Default rate": "% of loans at risk"}


def report(_: object, result: IndustryEffects) -> Report:
    named = {"Loss": result.loss, "Default rate": result.default_rate}
    measures = {name: each for name, each in named.items() if each}
    converged = all(each.converged for each in result.models.values())
    return Report(
        warnings=[each.message for each in result.warnings],
        notices=list(result.notices),
        key_figures=[
            *[shared.NOT_CONVERGED] * (not converged),
            *(_headline(result, name, each) for name, each in measures.items()),
            *_evidence(result, *next(iter(measures.items()))),
        ],
        sections=[
            _answer(result, measures),
            *(_by_period(result, name, each) for name, each in measures.items()),
            _coverage(result, measures),
            _averages(result, measures),
            *_models(result),
        ],
    )


def _per_cent(found: Simulated | None) -> Figure | None:
    return Figure(value=100 * found.value, se=100 * found.se) if found else None


def _figures(found: Distribution) -> list[Figure | None]:
    return [_per_cent(each) for each in (found.mean, *found.percentiles)]


def _figure_columns(result: IndustryEffects) -> list[tuple[str, ColumnKind]]:
    return [(name, "estimate") for name in ("Mean", *map(level_label, result.options.levels))]


def _headline(result: IndustryEffects, name: str, measure: Measure) -> KeyFigure:
    level, gap = level_label(result.options.levels[-1]), measure.understatement[-1]
    label = f"{level} {name.lower()} if effects are ignored"
    if gap is None:
        return KeyFigure(label=label, value="No comparison", note="With effects it is zero")
    low, high = (
        exact(100 * measure.models[each].average.percentiles[-1].value, 3)
        for each in ("without-effects", "with-effects")
    )
    value = "No clear difference"
    if abs(gap.value) > max(2 * gap.se, 1e-4):
        size, _ = with_error(100 * abs(gap.value), max(100 * gap.se, 1))
        value = f"{size}% too low" if gap.value > 0 else f"{size}% higher"
    return KeyFigure(label=label, value=value, note=f"{low}% against {high}%, in an average period")


def _evidence(result: IndustryEffects, name: str, measure: Measure) -> list[KeyFigure]:
    without, full = (measure.models[e].coverage[-1] for e in ("without-effects", "with-effects"))
    figures = [
        KeyFigure(
            label=f"Periods above the {level_label(full.level)} {name.lower()}",
            value=f"{without.exceedances} of {len(result.periods)} without effects",
            note=f"{full.exceedances} with them; {exact(full.expected, 2)} expected",
        )
    ]
    if (p := result.effects_test.p_value) is not None:
        note = "A small p says that the effects are real"
        figures.append(
            KeyFigure(label="Test against no effects", value=shared.p_text(p), note=note)
        )
    return figures


def _answer(result: IndustryEffects, measures: dict[str, Measure]) -> Section:
    options = result.options
    rows = (
        (
            f"{name}, {UNITS[name]}",
            level_label(level),
            _per_cent(each.models["without-effects"].average.percentiles[at]),
            _per_cent(each.models["with-effects"].average.percentiles[at]),
            _per_cent(each.understatement[at]),
        )
        for name, each in measures.items()
        for at, level in enumerate(options.levels)
    )
    figures = "Without effects", "With effects", "Understated by, %"
    return Section(
        title="By how much ignoring the effects understates the tail",
        note=f"Percentiles for one period, averaged over {result.periods[0]} to "
        f"{result.periods[-1]}. The understatement is a share of the figure with effects. "
        + ("Defaults are drawn" if options.defaults == "drawn" else "PDs are added up")
        + ", and the segments' effects are "
        + ("independent" if options.correlation == "independent" else "correlated as estimated")
        + ". The errors are the simulation's alone: the estimates are taken as true.",
        table=table(
            [("Measure", "text"), ("Percentile", "text"), *((e, "estimate") for e in figures)], rows
        ),
    )


def _by_period(result: IndustryEffects, name: str, measure: Measure) -> Section:
    along, actual = Along.names(result.periods), [100 * each for each in measure.actual]
    panels = []
    for model, own in measure.models.items():
        lines = [
            along.line(
                level_label(level),
                [100 * each.percentiles[at].value for each in own.periods],
                theme.colour(at),
            )
            for at, level in enumerate(result.options.levels)
        ]
        mean = along.line("Mean", [100 * e.mean.value for e in own.periods], theme.PAST, "dot")
        traces = [mean, *lines, along.dots("Actual", actual, theme.INK)]
        panels.append((theme.with_unit(MODEL_NAMES[model], UNITS[name]), traces))
    chart = over_periods(panels)
    for axis in ("yaxis2", "yaxis3"):  # On scales of their own, the three would look alike.
        chart.layout[axis]["matches"] = "y"
    rows = (
        (MODEL_NAMES[model], period, at_risk, outcome, *_figures(each))
        for model, own in measure.models.items()
        for period, at_risk, outcome, each in zip(
            result.periods, result.at_risk, actual, own.periods, strict=True
        )
    )
    columns: list[tuple[str, ColumnKind]] = [("Model", "text"), ("Period", "text")]
    columns += [("At risk", "count"), ("Actual", "number"), *_figure_columns(result)]
    return Section(
        title=f"{name} in each period, against the percentiles",
        note=f"In {UNITS[name]}, for the loans at risk in that period.",
        chart=chart,
        table=table(columns, rows),
    )


def _coverage(result: IndustryEffects, measures: dict[str, Measure]) -> Section:
    rows = (
        (
            name,
            MODEL_NAMES[model],
            level_label(each.level),
            each.exceedances,
            each.expected,
            each.binomial_p,
            each.kupiec_p,
            100 * each.power,
        )
        for name, measure in measures.items()
        for model, own in measure.models.items()
        for each in own.coverage
    )
    return Section(
        title="How often the outcome exceeded the percentile",
        note="A small p speaks against the model, but a large one proves little. The models were "
        f"fitted on these same {len(result.periods)} periods, which flatters them. Power is the "
        "chance of catching, at 5%, a percentile that is exceeded twice too often. The exact p is "
        "the chance of so many or more; Kupiec's also counts too few, and is only rough with so "
        "few expected. Both take the periods as independent.",
        table=table(
            [
                *((name, "text") for name in ("Measure", "Model", "Percentile")),
                ("Exceeded", "count"),
                ("Expected", "number"),
                ("Exact binomial, p", "p"),
                ("Kupiec, p", "p"),
                ("Power, %", "amount"),
            ],
            rows,
        ),
    )


def _averages(result: IndustryEffects, measures: dict[str, Measure]) -> Section:
    rows = (
        (
            f"{name}, {UNITS[name]}",
            MODEL_NAMES[model],
            100 * fmean(each.actual),
            *_figures(own.average),
        )
        for name, each in measures.items()
        for model, own in each.models.items()
    )
    columns: list[tuple[str, ColumnKind]] = [("Measure", "text"), ("Model", "text")]
    return Section(
        title="The three models in an average period",
        note="A model whose mean is far from the actual one owes part of its tail to that.",
        table=table([*columns, ("Actual", "number"), *_figure_columns(result)], rows),
    )


def _models(result: IndustryEffects) -> list[Section]:
    fits = table(
        {"Model": "text", "Converged": "text", "Parameters": "count", "Log-likelihood": "amount"},
        (
            (MODEL_NAMES[name], "Yes" if e.converged else "No", e.parameters, e.log_likelihood)
            for name, e in result.models.items()
        ),
    )
    full, only = result.models["with-effects"].variances, result.models["effects-only"].variances
    return [
        Section(
            title="The three fits",
            note="The first has the model's terms alone, the second adds the effects, and the "
            "third has the effects and a constant alone.",
            wide=False,
            table=fits,
        ),
        Section(
            title="Variances of the effects",
            note="With effects only, they also take up what the terms would explain. An empty "
            "one has no defaults to rest on, and is drawn as zero.",
            wide=False,
            table=table(
                {"Segment": "text", "With effects": "number", "Effects only": "number"},
                ((name, each, only[name]) for name, each in full.items()),
            ),
        ),
    ]
