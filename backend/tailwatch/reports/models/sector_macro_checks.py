"""The backtest of a sector-macro model, and the search for its equations."""

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.traces import FAN_NOTE, Along
from tailwatch.models.sector_macro import Backtest, SearchResult, SectorMacroModel
from tailwatch.reports.sections import Cell, KeyFigure, Report, Section, table

YEARS_OF_HISTORY = 4


def _fans(model: SectorMacroModel, result: Backtest) -> Section:
    ahead, panels = Along.periods(model.frequency, result.periods), []
    for name, each in result.sectors.items():
        known = model.sectors[name].rates.to_series().between(last=result.spec.last).to_dict()
        history = dict(list(known.items())[-YEARS_OF_HISTORY * model.frequency.per_year :])
        whole = Along.periods(model.frequency, [*history, *result.periods])
        traces = [
            *ahead.fan(each.fan, theme.colour(0)),
            ahead.line("Predicted", each.fan.mean, theme.colour(0)),
            ahead.line("No change", [each.no_change] * len(result.periods), theme.MUTED, "dot"),
            whole.line("Actual", [*history.values(), *each.actual], theme.INK),
        ]
        panels.append((theme.with_unit(name, each.unit), traces))
    return Section(
        title="The outcome in the predicted fan",
        note=f"Run forward on the economy as it turned out. {FAN_NOTE}",
        chart=small_multiples(panels, from_zero=True),
    )


def backtest_report(model: SectorMacroModel | None, result: Backtest) -> Report:
    """The chart needs the model, which holds the history."""
    totals = table(
        [
            ("Sector", "text"),
            *((name, "amount") for name in ("Actual", "Predicted", "No change", "1%", "99%")),
            ("Periods outside the 95% band", "count"),
        ],
        (
            (
                name,
                *(100 * value for value in (total.actual, total.predicted, total.no_change)),
                *(100 * total.quantiles[at].value for at in (0, -1)),
                each.periods_outside,
            )
            for name, each in result.sectors.items()
            for total in [each.total]
        ),
    )
    error, naive = result.mean_absolute_error, result.no_change_error
    return Report(
        warnings=[each.message for each in result.warnings],
        key_figures=[
            KeyFigure(label="Fitted up to", value=result.spec.last),
            KeyFigure(
                label="The model's error",
                value=f"{100 * error:.2f} points",
                note="Mean absolute, of the totals",
            ),
            KeyFigure(label="No change's error", value=f"{100 * naive:.2f} points"),
            KeyFigure(
                label="The better forecast", value="The model" if error < naive else "No change"
            ),
        ],
        sections=[
            *([_fans(model, result)] if model else []),
            Section(
                title=f"Totals from {result.periods[0]} to {result.periods[-1]}",
                note="Per cent of a constant balance, with the predicted 1% and 99% percentiles.",
                table=totals,
            ),
        ],
    )


def search_report(_: object, result: SearchResult) -> Report:
    sections = []
    for name, found in result.sectors.items():
        rows: list[tuple[Cell, ...]] = [
            (
                "; ".join(
                    f"{term} {value:+.3g}"
                    for term, value in each.coefficients.items()
                    if term != "Intercept"
                ),
                100 * each.error,
            )
            for each in found.candidates
        ]
        sections.append(
            Section(
                title=f"Best equations for {name}",
                note=f"Of {found.tried:,} tried, {found.wrong_sign:,} had a wrong sign and "
                f"{found.unstable:,} were unstable. The error is of the total over "
                f"{result.spec.horizon} periods, out of sample, from {len(found.origins)} dates.",
                wide=False,
                table=table(
                    {"Terms and coefficients": "text", "Error, points": "amount"},
                    [*rows, ("No change", 100 * found.no_change_error)],
                ),
            )
        )
    return Report(warnings=[each.message for each in result.warnings], sections=sections)
