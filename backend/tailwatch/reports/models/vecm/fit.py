"""A VECM's equations and the tests of their residuals."""

from tailwatch.charts import theme
from tailwatch.charts.panels import small_multiples
from tailwatch.models.timeseries.regression import coefficient_name
from tailwatch.models.vecm import VecmModel, terms
from tailwatch.models.vecm.design import UNRESTRICTED
from tailwatch.reports.models import common
from tailwatch.reports.sections import ColumnKind, Section, table

ROOTS_SHOWN = 8


def fit(model: VecmModel) -> list[Section]:
    equations = model.equations
    panels = [
        (
            theme.with_unit(f"Change in {name}", model.data[name].unit),
            common.fitted_lines(model.frequency, model.periods, each.actual, each.fitted),
        )
        for name, each in equations.items()
    ]
    named = [
        ("Jarque-Bera", model.normality),
        ("White", model.heteroskedasticity),
        *(("LM", each) for each in model.serial_correlation.values()),
    ]
    tests = [each.model_copy(update={"null": f"{each.null} ({n})"}) for n, each in named if each]
    summary = table(
        {"Change in": "text", "R²": "amount", "Residual deviation": "number"},
        ((name, each.r_squared, each.sigma) for name, each in equations.items()),
    )
    return [
        Section(
            title="Fitted against actual", note="One period ahead.", chart=small_multiples(panels)
        ),
        common.tests("Tests of the residuals", tests),
        Section(
            title="The equations",
            note=f"Log-likelihood {model.log_likelihood:,.2f}.",
            wide=False,
            table=summary,
        ),
        *_coefficients(model),
        *_roots(model),
        common.descriptions("The variables", model.statistics),
        common.descriptions("The residuals", {n: e.residuals for n, e in equations.items()}),
    ]


def _coefficients(model: VecmModel) -> list[Section]:
    spec = model.spec
    words = [
        *(f"Gap in relation {number + 1}" for number in range(spec.rank)),
        *UNRESTRICTED[spec.deterministic],
        *(f"Change in {name}, lag {lag}" for lag in spec.lags for name in spec.names),
    ]
    rows = [
        (name, label, each.estimate, each.se, each.p_value)
        for name in spec.names
        for label, term in zip(words, terms.of_equations(spec), strict=True)
        for each in [model.coefficients[coefficient_name(name, term)]]
    ]
    columns: dict[str, ColumnKind] = {"Change in": "text", "Term": "text"}
    columns |= {"Estimate": "number", "Standard error": "number", "p": "p"}
    note = "The standard errors take β as known, which flatters those of a constant or trend."
    section = Section(title="Coefficients", note=note, wide=False, table=table(columns, rows))
    return [section] if rows else []


def _roots(model: VecmModel) -> list[Section]:
    section = Section(
        title="Largest roots",
        note=f"Besides the {len(model.spec.names) - model.spec.rank} of exactly 1 that the rank "
        "imposes. One above 1 makes the model explosive.",
        wide=False,
        table=table(
            {"Root": "count", "Modulus": "amount"}, enumerate(model.roots[:ROOTS_SHOWN], start=1)
        ),
    )
    return [section] if model.roots else []
