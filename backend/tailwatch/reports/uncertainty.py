"""The sections of the study of what uncertainty adds."""

from collections.abc import Iterator

from tailwatch.analysis.results import Figure
from tailwatch.analysis.stress.results import Spread, UncertaintyStudy, Variant
from tailwatch.charts import loss, theme
from tailwatch.charts.spread import spread_histogram
from tailwatch.formatting import level_label
from tailwatch.reports.sections import Cell, ColumnKind, Section, scaled, table

COLOURS = (theme.PAST, theme.colour(5), theme.colour(4), theme.TAIL)


def uncertainty_sections(
    study: UncertaintyStudy, unit: str, percent: bool, amount_label: str
) -> list[Section]:
    factor = study.variants[0].scale(percent=percent)
    views = [
        loss.Overlaid(
            each.name, colour, loss.loss_view(each, percent=percent, amount_label=amount_label)
        )
        for each, colour in zip(study.variants, COLOURS, strict=True)
    ]
    pooled = "With estimation risk, a distribution is pooled over the parameters."
    return [
        _variants(study, unit, factor),
        Section(
            title="The four variants", note=pooled, wide=False, chart=loss.density_overlay(views)
        ),
        Section(title="Their tails", note=pooled, wide=False, chart=loss.exceedance_overlay(views)),
        _intervals(study, unit, factor),
        *_histograms(study, unit, factor),
        _noise(study, unit, factor),
    ]


def _variants(study: UncertaintyStudy, unit: str, factor: float) -> Section:
    columns: list[tuple[str, ColumnKind]] = [("Uncertainty", "text"), ("Level", "text")]
    for name in ("EL", "VaR", "ES"):
        columns += [(name, "estimate"), (f"Added to {name}", "difference")]
    rows: list[list[Cell]] = []
    for at in sorted(range(len(study.levels)), key=lambda at: -study.levels[at].level):
        for each in study.variants:
            tail, change = each.levels[at], each.change
            figures = [
                Figure(value=each.expected_loss, se=each.expected_loss_se),
                change.expected_loss if change else None,
                Figure(value=tail.var, se=tail.var_se),
                change.levels[at].var if change else None,
                Figure(value=tail.es, se=tail.es_se),
                change.levels[at].es if change else None,
            ]
            cells = (scaled(figure, factor) if figure else None for figure in figures)
            rows.append([each.name, level_label(tail.level), *cells])
    prediction = "The model rests on no forecast, so prediction risk adds nothing."
    if study.prediction_risk:
        prediction = f"Prediction risk is {study.prediction_risk}."
    return Section(
        title="What uncertainty adds",
        note=f"{unit}, under {study.scenario}, ± one standard error. {prediction} Estimation risk "
        f"is {study.estimation_risk}.",
        table=table(columns, rows, COLOURS * len(study.levels)),
    )


def _at_estimates(study: UncertaintyStudy) -> Variant:
    return next(each for each in study.variants if each.prediction_risk > each.estimation_risk)


def _spreads(study: UncertaintyStudy) -> Iterator[tuple[str, Figure, Spread]]:
    """Each figure's name, its value at the estimates, and its spread."""
    point = _at_estimates(study)
    yield "EL", Figure(value=point.expected_loss, se=point.expected_loss_se), study.expected_loss
    for spread, at in zip(study.levels, point.levels, strict=True):
        label = level_label(at.level)
        yield f"VaR {label}", Figure(value=at.var, se=at.var_se), spread.var
        yield f"ES {label}", Figure(value=at.es, se=at.es_se), spread.es
        unexpected = Figure(value=at.unexpected_loss, se=at.unexpected_loss_se)
        yield f"Unexpected loss {label}", unexpected, spread.unexpected_loss


def _intervals(study: UncertaintyStudy, unit: str, factor: float) -> Section:
    share = f"{study.interval:.0%}"
    headers = ("At the estimates", "Mean", "Median", f"{share} from", f"{share} to")
    columns: dict[str, ColumnKind] = {"Figure": "text"}
    rows: list[list[Cell]] = [
        [name, *(scaled(each, factor) for each in (point, of.mean, of.median, of.lower, of.upper))]
        for name, point, of in _spreads(study)
    ]
    return Section(
        title="How sure the risk figures are",
        note=f"{unit}. Each figure is worked out under each of {study.outer:,} parameter vectors, "
        f"with any prediction risk, and {share} of them lie in the interval. The mean of these "
        "VaRs is not the VaR of the pooled distribution.",
        table=table(columns | dict.fromkeys(headers, "estimate"), rows),
    )


def _histograms(study: UncertaintyStudy, unit: str, factor: float) -> Iterator[Section]:
    spread, point = max(study.levels, key=lambda each: each.level), _at_estimates(study).highest
    for name, own, value in (("VaR", spread.var, point.var), ("ES", spread.es, point.es)):
        yield Section(
            title=f"{name} {level_label(spread.level)} by parameter vector",
            note=f"The shaded band holds {study.interval:.0%} of them.",
            wide=False,
            chart=spread_histogram(own, value, factor, unit),
        )


def _noise(study: UncertaintyStudy, unit: str, factor: float) -> Section:
    return Section(
        title="Simulation noise in the intervals",
        note=f"{unit}. Each vector's figures come from {study.inner:,} draws, whose noise widens "
        "the interval. The last two columns estimate the interval without it.",
        table=table(
            {
                "Figure": "text",
                "Standard deviation": "amount",
                "Inner noise": "amount",
                "Share of variance, %": "amount",
                "Without it, from": "amount",
                "Without it, to": "amount",
            },
            (
                (
                    name,
                    factor * each.standard_deviation,
                    factor * each.inner_noise,
                    100 * each.noise_share,
                    factor * each.lower_without_noise,
                    factor * each.upper_without_noise,
                )
                for name, _, each in _spreads(study)
            ),
        ),
    )
