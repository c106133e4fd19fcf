"""A reverse stress test's page."""

from tailwatch.analysis.exercise.reverse.results import ReversePath, ReverseResult
from tailwatch.analysis.exercise.reverse.target import one_in
from tailwatch.charts import theme
from tailwatch.charts.bars import grouped_bars
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.traces import Along
from tailwatch.formatting import exact, with_error
from tailwatch.reports.paths import path_sections
from tailwatch.reports.sections import KeyFigure, Report, Section, table

PATH, CENTRAL = "Most likely path", "Baseline"
MOST_BARS = 15


def reverse_report(result: ReverseResult) -> Report:
    """It goes below `result.answer`."""
    path, sections = result.path, []
    if path:
        sections.append(_drivers(path))
    if len(result.periods) > 1:
        sections.append(_losses(result))
    if len(sections) == 2:
        sections = [each.model_copy(update={"wide": False}) for each in sections]
    if path and path.paths and path.baseline:
        baseline = path.baseline.model_copy(update={"name": CENTRAL})
        found = path.paths.model_copy(update={"name": PATH})
        sections += path_sections([(baseline, theme.MUTED), (found, theme.TAIL)])
    return Report(
        key_figures=_key_figures(result, path) if path else [],
        warnings=result.warnings,
        notices=[*_meaning(path), *result.notices] if path else result.notices,
        sections=sections,
    )


def reverse_facts(result: ReverseResult) -> dict[str, str]:
    """For a workbook, which has no place for key figures."""
    figures = _key_figures(result, result.path) if result.path else []
    return {
        "Answer": result.answer,
        **{each.label: f"{each.value} ({each.note})" for each in figures},
        "Settings": result.settings.model_dump_json(exclude_none=True),
        "Seed": str(result.seed),
        "Program version": result.program_version,
    }


def _key_figures(result: ReverseResult, path: ReversePath) -> list[KeyFigure]:
    simulated, check = path.simulated_probability, path.check
    loss, error = with_error(check.loss.value, check.loss.se)
    chance = "Of an outcome at least as costly"
    if simulated and simulated.value >= 1e-9:
        spread = simulated.se / simulated.value
        chance += f". Simulated: {one_in(simulated.value)}, to within {2 * spread:.0%}"
    when = f"by {path.period}" if path.scenario else "in a year"
    return [
        KeyFigure(label="Chance", value=one_in(path.probability).capitalize(), note=chance),
        KeyFigure(
            label="Distance", value=f"{path.distance:.2f}", note="Standard deviations (Mahalanobis)"
        ),
        KeyFigure(
            label="Loss asked for" if result.spec.amount else "Loss that reaches the hurdle",
            value=exact(path.needed),
            note=f"{result.amount_label or 'Expected'} {when}",
        ),
        KeyFigure(
            label="Loss when fed back in",
            value=loss + f" ± {error}" * (error != "0"),
            note=f"{'Agrees' if check.agrees else 'Does not agree'}, in {check.draws:,} draws",
        ),
    ]


def _meaning(path: ReversePath) -> list[str]:
    if not path.scenario:
        return [
            "The loss is the expected loss given the factors. Borrowers' luck is averaged out, so "
            "a book with large names loses this much more often than the chance says."
        ]
    return [
        "The loss is the expected loss that a run reports under the path. Sectors' own shocks and "
        "borrowers' luck are averaged out, so the chance is that of the economy alone, and differs "
        "from the chance of the loss or of a breach.",
        "The model's innovations are normal and its coefficients are taken as known. Real tails "
        "are fatter: use a very small chance to rank banks, not as a frequency.",
    ]


def _drivers(path: ReversePath) -> Section:
    shown = sorted(path.drivers, key=lambda each: -abs(each.share))[:MOST_BARS]
    bars = [("Share", [100 * each.share for each in shown], theme.TAIL)]
    chart = grouped_bars([each.name for each in shown], bars, "Share of the squared distance, %")
    chart.layout["showlegend"] = False
    if not path.scenario:
        return Section(
            title="The most likely factors",
            note="A factor is in standard deviations, and positive towards default.",
            table=table(
                {"Sector": "text", "Factor": "amount", "Share of the distance, %": "amount"},
                ((each.name, each.deviations, 100 * each.share) for each in path.drivers),
            ),
        )
    del chart.layout["height"]
    return Section(
        title="Whose surprises carry it",
        note="A variable that only follows the others has no share, however far it moves.",
        chart=chart,
        table=table(
            {
                "Variable": "text",
                "Furthest out in": "text",
                "By, standard deviations": "amount",
                "Share, %": "amount",
            },
            ((e.name, e.period, e.deviations, 100 * e.share) for e in path.drivers),
        ),
    )


def _losses(result: ReverseResult) -> Section:
    along, path = Along.periods(result.frequency, result.periods), result.path
    limit = "Asked for" if result.spec.amount else "Reaches the hurdle"
    traces = [
        along.line(CENTRAL, result.central_losses, theme.MUTED),
        *([along.line(PATH, path.losses, theme.TAIL)] if path else []),
        along.line(limit, result.limits, theme.INK, "dot") | {"mode": "lines+markers"},
    ]
    columns = {CENTRAL: result.central_losses, **({PATH: path.losses} if path else {})}
    return Section(
        title="The expected loss so far",
        note="The baseline is its central path, on which the economy has no surprises.",
        chart=small_multiples([(result.amount_label, traces)], 1, from_zero=True),
        table=table(
            [("Period", "text"), *((name, "amount") for name in (*columns, limit))],
            zip(result.periods, *columns.values(), result.limits, strict=True),
        ),
    )
