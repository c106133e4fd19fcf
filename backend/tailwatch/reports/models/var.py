"""The page of a fitted VAR."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import count

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.charts.traces import Along
from tailwatch.models.var import ImpulseResponses, VarModel, impulse_responses
from tailwatch.models.var.diagnostics import CRITERIA
from tailwatch.reports.models import common
from tailwatch.reports.paths import path_sections
from tailwatch.reports.sections import KeyFigure, Parts, Section, table
from tailwatch.scenarios import MacroModel, Scenario, resolve

FORECAST_YEARS = 3


def page(model: VarModel) -> tuple[list[KeyFigure], Parts]:
    key_figures = [
        KeyFigure(
            label="Variables", value=str(len(model.spec.names)), note=f"Lags: {model.spec.lags}"
        ),
        sample(model.periods),
        KeyFigure(label="Log-likelihood", value=f"{model.log_likelihood:,.1f}"),
        stability(model),
    ]
    parts = {"Forecast": forecast, "Fit": fit, "Impulse responses": impulses}
    return key_figures, {name: partial(part, model) for name, part in parts.items()}


def sample(periods: Sequence[str]) -> KeyFigure:
    span = f"{periods[0]} to {periods[-1]}"
    return KeyFigure(label="Periods fitted", value=f"{len(periods):,}", note=span)


def stability(model: VarModel) -> KeyFigure:
    verdict = "Stable" if model.roots[0] < 1 else "Unstable"
    return KeyFigure(label="The VAR", value=verdict, note=f"Largest root {model.roots[0]:.3f}")


def forecast(model: MacroModel) -> list[Section]:
    horizon = FORECAST_YEARS * model.frequency.per_year
    return path_sections([(resolve(model, Scenario(name="Forecast"), horizon), theme.colour(0))])


def fit(model: VarModel) -> list[Section]:
    equations = model.equations
    panels = [
        (
            theme.with_unit(name, model.data[name].unit),
            common.fitted_lines(model.frequency, model.periods, each.actual, each.fitted),
        )
        for name, each in equations.items()
    ]
    summary = table(
        {"Variable": "text", "R²": "amount", "Residual deviation": "number"},
        ((name, each.r_squared, each.sigma) for name, each in equations.items()),
    )
    roots = table({"Root": "count", "Modulus": "amount"}, enumerate(model.roots, start=1))
    return [
        Section(
            title="Fitted against actual", note="One period ahead.", chart=small_multiples(panels)
        ),
        *_lag_table(model),
        common.coefficients(
            "The VAR's coefficients",
            "",
            model.coefficients,
            {n: model.spec.free_terms(n) for n in equations},
        ),
        common.tests(
            "Tests of the residuals", [model.normality, *model.serial_correlation.values()]
        ),
        Section(title="The VAR's equations", wide=False, table=summary),
        Section(
            title="Roots", note="The VAR is stable if all are below 1.", wide=False, table=roots
        ),
        common.descriptions("The variables", model.statistics),
        common.descriptions("The VAR's residuals", {n: e.residuals for n, e in equations.items()}),
    ]


def _lag_table(model: VarModel) -> list[Section]:
    if not (lags := model.lag_table):
        return []
    rows = (
        (
            row.lags,
            row.lr.statistic,
            row.lr.p_value,
            *(getattr(row, name) for name in CRITERIA),
            ", ".join(name.upper() for name, best in lags.chosen.items() if best == row.lags),
        )
        for row in lags.rows
    )
    return [
        Section(
            title="How many lags",
            note=f"Lower is better. All are fitted on the same {lags.observations} periods.",
            table=table(
                [
                    ("Lags", "count"),
                    ("LR", "number"),
                    ("LR, p", "p"),
                    *((name.upper(), "number") for name in CRITERIA),
                    ("Chosen by", "text"),
                ],
                rows,
            ),
        )
    ]


def impulses(model: VarModel) -> list[Section]:
    return impulse_sections(impulse_responses(model), {n: e.unit for n, e in model.data.items()})


def impulse_sections(found: ImpulseResponses, units: Mapping[str, str | None]) -> list[Section]:
    coverage = 100 * found.spec.coverage
    size = {
        "orthogonal": "Of one standard deviation, by periods since. Variables listed after it can "
        "move at once.",
        "unit": "Of one unit, by periods since. Nothing else moves at once.",
    }[found.spec.shock]
    tails = (f"{50 - coverage / 2:g}%", f"{50 + coverage / 2:g}%")
    along, sections = Along.numbers(range(found.spec.horizon + 1)), []
    for shock, responses in found.responses.items():
        panels = [
            (
                theme.with_unit(name, units[name]),
                [
                    along.band(each.lower, each.upper, theme.colour(0)),
                    along.line("Response", each.estimate, theme.colour(0)) | {"showlegend": False},
                ],
            )
            for name, each in responses.items()
        ]
        rows = (
            (name, *row)
            for name, each in responses.items()
            for row in zip(count(), each.estimate, each.lower, each.upper)
        )
        sections.append(
            Section(
                title=f"After a shock to {shock}",
                note=f"{size} The band is a {coverage:g}% bootstrap interval.",
                chart=small_multiples(panels),
                table=table(
                    [
                        ("Variable", "text"),
                        ("Periods since", "count"),
                        *((name, "number") for name in ("Response", *tails)),
                    ],
                    rows,
                ),
            )
        )
    return sections
