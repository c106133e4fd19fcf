"""A hazard model's estimated effects, and whether they behave as the model assumes."""

from itertools import combinations
from statistics import fmean

from tailwatch.charts import theme
from tailwatch.charts.hazard import against_diagonal, over_periods
from tailwatch.charts.panels import heat_map
from tailwatch.charts.theme import Part
from tailwatch.charts.traces import Along
from tailwatch.models.hazard import HazardModel
from tailwatch.models.hazard.diagnostics import AUTOCORRELATION_LAGS
from tailwatch.models.hazard.results import (
    CrossCorrelation,
    Diagnostics,
    QuantilePlot,
    SegmentSummary,
)
from tailwatch.reports.models.hazard_common import largest
from tailwatch.reports.sections import Section, table

Z_95 = 1.96
MOST_POINTS = 500


def sections(model: HazardModel, found: Diagnostics) -> list[Section]:
    pairs = zip(model.segments, model.sigmas(model.segments), strict=True)
    moving = {name: found.segments[name] for name, sigma in pairs if sigma > 0}
    parts = [_over_time(found, moving)]
    if found.quantile_plot:
        parts.append(_quantiles(found.quantile_plot))
    parts.append(_autocorrelation(model, moving))
    if found.cross_correlation:
        parts.append(_cross_correlation(found, found.cross_correlation))
    return parts


def _over_time(found: Diagnostics, moving: dict[str, SegmentSummary]) -> Section:
    charted, cut = largest(found, moving)
    left_out = " Segments with a variance of zero have none." * (len(moving) < len(found.segments))
    return Section(
        title="The effects over time",
        note="Above zero, more loans defaulted than the terms explain. The bars reach "
        f"{Z_95} standard deviations each way, taking the coefficients as known.{left_out}{cut}",
        chart=over_periods(
            [(name, [_with_bars(found, moving[name])]) for name in charted], from_zero=False
        ),
        table=table(
            {"Segment": "text", "Period": "text", "Effect": "number", "Deviation": "number"},
            (
                (name, *row)
                for name, each in moving.items()
                for row in zip(found.periods, each.effects, each.effect_sd, strict=True)
            ),
        ),
    )


def _with_bars(found: Diagnostics, segment: SegmentSummary) -> Part:
    reach = [Z_95 * (each or 0.0) for each in segment.effect_sd]
    bars = {"type": "data", "array": reach, "color": theme.BODY, "thickness": 1, "width": 0}
    line = Along.names(found.periods).dotted_line("Effect", segment.effects, theme.colour(0))
    return line | {"error_y": bars, "showlegend": False}


def _quantiles(plot: QuantilePlot) -> Section:
    # The tails are what is read, so only the middle is thinned.
    size, edge = len(plot.normal), MOST_POINTS // 5
    step = size // MOST_POINTS + 1
    kept = [at for at in range(size) if at % step == 0 or not edge <= at < size - edge]
    normal, observed = ([each[at] for at in kept] for each in (plot.normal, plot.observed))
    return Section(
        title="Are the effects normal?",
        note="A Q-Q plot. Points above the line at the right are bad periods worse than the model "
        "allows for.",
        wide=False,
        chart=against_diagonal(normal, observed, "Normal quantile", "Standardised effect"),
        table=table(
            {"Normal quantile": "amount", "Standardised effect": "amount"},
            zip(plot.normal, plot.observed, strict=True),
        ),
    )


def _autocorrelation(model: HazardModel, moving: dict[str, SegmentSummary]) -> Section:
    assumed = f"{model.persistence:.2f} at lag 1" if model.persistence else "none"
    lags = range(1, AUTOCORRELATION_LAGS + 1)
    return Section(
        title="Do the effects persist?",
        note=f"Autocorrelations of the estimated effects. The model assumes {assumed}. Without "
        "persistence, about 1 in 20 is further from zero than chance's limit.",
        wide=False,
        table=table(
            [
                ("Segment", "text"),
                *((f"Lag {lag}", "amount") for lag in lags),
                ("Chance's limit", "amount"),
            ],
            (
                (name, *each.autocorrelation, Z_95 / sum(map(bool, each.rates.at_risk)) ** 0.5)
                for name, each in moving.items()
            ),
        ),
    )


def _cross_correlation(found: Diagnostics, cross: CrossCorrelation) -> Section:
    names, cut = largest(found, cross.segments)
    places = [cross.segments.index(name) for name in names]
    matrix = [[cross.matrix[row][column] for column in places] for row in places]
    mean = fmean(cross.matrix[a][b] for a, b in combinations(range(len(cross.segments)), 2))
    return Section(
        title="Do the segments move together?",
        note=f"Correlations of the estimated effects, with a mean of {mean:.2f} over all pairs. "
        "The fit assumes none. Few defaults pull them towards zero."
        + (f"{cut} So does the table; the model's file holds them all." if cut else ""),
        wide=len(names) > 4,
        chart=heat_map(names, names, matrix, correlations=True),
        table=table(
            [("Segment", "text"), *((name, "amount") for name in names)],
            ((name, *row) for name, row in zip(names, matrix, strict=True)),
        ),
    )
