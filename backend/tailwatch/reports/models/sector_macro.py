"""The page of a fitted sector-macro model."""

from functools import partial

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.models.sector_macro import SectorMacroModel
from tailwatch.reports.models import common, var
from tailwatch.reports.sections import KeyFigure, Parts, Section, table


def page(model: SectorMacroModel) -> tuple[list[KeyFigure], Parts]:
    periods = sorted({period for each in model.sectors.values() for period in each.periods})
    fits = [each.r_squared for each in model.sectors.values()]
    span = " to ".join(dict.fromkeys(f"{each:.2f}" for each in (min(fits), max(fits))))
    key_figures = [
        KeyFigure(label="Sectors", value=str(len(model.sectors))),
        var.sample(periods),
        KeyFigure(label="R²", value=span, note="One period ahead, on the logit scale"),
        var.stability(model.macro),
    ]
    return key_figures, {
        "Fit": partial(_fit, model),
        "Residuals": partial(_residuals, model),
        "Forecast": partial(var.forecast, model),
        "The macro VAR": partial(var.fit, model.macro),
        "Impulse responses": partial(var.impulses, model.macro),
    }


def _fit(model: SectorMacroModel) -> list[Section]:
    sectors = model.sectors.items()
    panels = [
        (
            theme.with_unit(name, each.unit),
            common.fitted_lines(model.frequency, each.periods, each.actual, each.fitted),
        )
        for name, each in sectors
    ]
    values = table(
        {"Sector": "text", "Period": "text", "Actual": "number", "Fitted": "number"},
        (
            (name, *row)
            for name, each in sectors
            for row in zip(each.periods, each.actual, each.fitted, strict=True)
        ),
    )
    equations = table(
        [
            *((name, "text") for name in ("Sector", "The rate is", "Fitted on")),
            ("Periods", "count"),
            *((name, "amount") for name in ("R²", "Residual deviation", "Persistence")),
            ("Floor", "number"),
            ("Serial correlation, p", "p"),
        ],
        (
            (
                name,
                each.basis.describe(model.frequency),
                f"{each.periods[0]} to {each.periods[-1]}",
                each.observations,
                each.r_squared,
                each.sigma,
                each.persistence,
                each.floor,
                each.serial_correlation.p_value if each.serial_correlation else None,
            )
            for name, each in sectors
        ),
    )
    effects = table(
        {"Sector": "text", "Variable": "text", "Direct": "number", "In the long run": "number"},
        (
            (name, variable, effect.direct, effect.long_run)
            for name, each in sectors
            for variable, effect in each.marginal_effects.items()
        ),
    )
    return [
        Section(
            title="The sectors' rates, fitted against actual",
            note="One period ahead. A backtest is the harder test.",
            chart=small_multiples(panels, from_zero=True),
            table=values,
        ),
        Section(title="Equations", table=equations),
        common.coefficients(
            "Coefficients",
            "On the logit scale.",
            model.coefficients,
            {each.name: model.spec.terms_of(each) for each in model.spec.rates},
        ),
        Section(
            title="Marginal effects",
            note="Of one more unit of the variable, at the sector's average rate and in its unit.",
            wide=False,
            table=effects,
        ),
    ]


def _residuals(model: SectorMacroModel) -> list[Section]:
    sectors = model.sectors.items()
    note = f"As observed. Runs use them drawn {model.shrinkage:.0%} of the way to their average."
    names = model.spec.sector_names
    return [
        common.correlations("Residual correlations", note, names, model.residual_correlations),
        common.descriptions("The sectors' residuals", {n: each.residuals for n, each in sectors}),
        common.descriptions("The rates", {name: each.statistics for name, each in sectors}),
    ]
